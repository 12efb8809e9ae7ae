"""Printing what a benchmark measured."""

missed = []


def heading(text):
    print(f"\n{text}\n{'-' * len(text)}", flush=True)


def figure(name, measured, target=None, met=None):
    """`measured` is text, with its baseline from this run. A figure need not have a target."""
    verdict = "" if target is None else f"  [{'met' if met else 'MISSED'}: {target}]"
    print(f"{name:<46} {measured}{verdict}", flush=True)
    if target is not None and not met:
        missed.append(name.strip())
