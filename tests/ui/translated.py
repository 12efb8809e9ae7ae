"""A station in Chinese, which can be driven by the English names of its widgets."""

import gettext
import re

from desktop import Station

NUMBER = "%u"


def read_originals(build, language):
    """Returns {translation: [English text]}."""
    catalogue = gettext.translation("oqc-station", build / "ui/po", [language])
    originals = {}
    # gettext has no public way to list a catalogue. A plural's key is a tuple.
    for english, translation in catalogue._catalog.items():
        if isinstance(english, str):
            originals.setdefault(translation, []).append(english)
    return originals


class TranslatedStation(Station):
    """Lists each widget under its own name, and under the English texts that translate to it."""

    def __init__(self, folder, *arguments, build, language, **options):
        self.originals = read_originals(build, language)
        super().__init__(folder, "--language", language, *arguments, **options)

    def to_english(self, name):
        numbers = tuple(map(int, re.findall(r"\d+", name)))
        forms = self.originals.get(re.sub(r"\d+", NUMBER, name), []) if numbers else []
        return [*self.originals.get(name, []), *(form % numbers for form in forms)]

    def confirm_briefing(self):
        """Only for the demo, whose room is recorded already."""
        self.enter("Start inspecting", "")

    def read_widgets(self):
        found = super().read_widgets()
        for name, widgets in list(found.items()):
            for english in self.to_english(name):
                found[english] = found.get(english, []) + widgets
        return found
