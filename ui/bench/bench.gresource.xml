<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/oqc/bench">
    <file>oqc-bench-page.ui</file>
    <file>oqc-calibration-pane.ui</file>
    <file>oqc-check-pane.ui</file>
    <file>oqc-cycle-pane.ui</file>
    <file>oqc-fact-row.ui</file>
    <file>oqc-fixture-pane.ui</file>
    <file>oqc-manual-pane.ui</file>
    <file>bench.css</file>
  </gresource>
</gresources>
