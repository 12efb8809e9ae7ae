"""Lots of a part with three quick steps, and an engineer to decide about them."""

from programs import oqc, oqc_json, write_profile

PASSWORD = "correct horse"
VIRTUAL = ("--fixture", "virtual")
MAJOR, MINOR = "missing-row=5", "flaw=crack"
STATUS = {"accepted": 0, "rejected": 1, "open": 4}


def set_up_station(profile=""):
    write_profile("[test @external]\nsteps = cosmetic icc all-on\n" + profile)
    oqc("user", "add", "Mei", "--role", "engineer", input=PASSWORD + "\n")


def engineer(*arguments, run=oqc_json, reason="as agreed", **options):
    return run(*arguments, "--engineer", "Mei", "--reason", reason, input=PASSWORD, **options)


def refused(*arguments):
    return engineer(*arguments, run=oqc, status=2).stderr


def open_lot(name, *options, size=810, module="MINE"):
    return oqc_json("lot", "open", name, "--module", module, "--size", size, "--operator", "Ann",
                    *VIRTUAL, *options)


def inspect(name, verdict, *faults):
    options = [word for fault in faults for word in ("--fault", fault)]
    return oqc_json("inspect", name, *VIRTUAL, *options, status=STATUS[verdict])


def run_lot(name, verdict, *options, size=810):
    open_lot(name, *options, size=size)
    return inspect(name, verdict, *([f"1:{MAJOR}", f"2:{MAJOR}"] if verdict == "rejected" else []))


def severities(lot):
    return [plan["severity"] for plan in lot["classes"].values()]
