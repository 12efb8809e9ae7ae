<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/oqc/inspect">
    <file>inspect.css</file>
    <file>oqc-check-strip.ui</file>
    <file>oqc-check-view.ui</file>
    <file>oqc-count-view.ui</file>
    <file>oqc-defect-list.ui</file>
    <file>oqc-defect-row.ui</file>
    <file>oqc-flaw-editor.ui</file>
    <file>oqc-inspect-page.ui</file>
    <file>oqc-light-bar.ui</file>
    <file>oqc-lot-progress.ui</file>
    <file>oqc-pedal-bar.ui</file>
    <file>oqc-reading-list.ui</file>
    <file>oqc-scan-bar.ui</file>
    <file>oqc-tally-row.ui</file>
  </gresource>
  <gresource prefix="/oqc/icons/scalable/status">
    <file alias="oqc-defect-bad-cut.svg">defects/oqc-defect-bad-cut.svg</file>
    <file alias="oqc-defect-bright-line.svg">defects/oqc-defect-bright-line.svg</file>
    <file alias="oqc-defect-bubble.svg">defects/oqc-defect-bubble.svg</file>
    <file alias="oqc-defect-chip.svg">defects/oqc-defect-chip.svg</file>
    <file alias="oqc-defect-contamination.svg">defects/oqc-defect-contamination.svg</file>
    <file alias="oqc-defect-corner-chip.svg">defects/oqc-defect-corner-chip.svg</file>
    <file alias="oqc-defect-crack.svg">defects/oqc-defect-crack.svg</file>
    <file alias="oqc-defect-dark-pixel.svg">defects/oqc-defect-dark-pixel.svg</file>
    <file alias="oqc-defect-dimension.svg">defects/oqc-defect-dimension.svg</file>
    <file alias="oqc-defect-exposed-copper.svg">defects/oqc-defect-exposed-copper.svg</file>
    <file alias="oqc-defect-fibre.svg">defects/oqc-defect-fibre.svg</file>
    <file alias="oqc-defect-film-mark.svg">defects/oqc-defect-film-mark.svg</file>
    <file alias="oqc-defect-fingerprint.svg">defects/oqc-defect-fingerprint.svg</file>
    <file alias="oqc-defect-glass-scratch.svg">defects/oqc-defect-glass-scratch.svg</file>
    <file alias="oqc-defect-ink-mark.svg">defects/oqc-defect-ink-mark.svg</file>
    <file alias="oqc-defect-missing-line.svg">defects/oqc-defect-missing-line.svg</file>
    <file alias="oqc-defect-no-display.svg">defects/oqc-defect-no-display.svg</file>
    <file alias="oqc-defect-non-uniform.svg">defects/oqc-defect-non-uniform.svg</file>
    <file alias="oqc-defect-other.svg">defects/oqc-defect-other.svg</file>
    <file alias="oqc-defect-outside.svg">defects/oqc-defect-outside.svg</file>
    <file alias="oqc-defect-pixel-short.svg">defects/oqc-defect-pixel-short.svg</file>
    <file alias="oqc-defect-probe-mark.svg">defects/oqc-defect-probe-mark.svg</file>
    <file alias="oqc-defect-scratch.svg">defects/oqc-defect-scratch.svg</file>
    <file alias="oqc-defect-spot.svg">defects/oqc-defect-spot.svg</file>
    <file alias="oqc-defect-spot-scratch.svg">defects/oqc-defect-spot-scratch.svg</file>
    <file alias="oqc-defect-stain.svg">defects/oqc-defect-stain.svg</file>
    <file alias="oqc-defect-trace-damage.svg">defects/oqc-defect-trace-damage.svg</file>
    <file alias="oqc-defect-wrong-display.svg">defects/oqc-defect-wrong-display.svg</file>
  </gresource>
</gresources>
