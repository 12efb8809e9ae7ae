<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/oqc/start">
    <file>oqc-briefing-page.ui</file>
    <file>oqc-lot-form.ui</file>
    <file>oqc-lot-page.ui</file>
    <file>oqc-lot-row.ui</file>
    <file>oqc-pick-map.ui</file>
    <file>oqc-pick-tile.ui</file>
    <file>oqc-plan-view.ui</file>
    <file>oqc-sign-in-page.ui</file>
    <file>start.css</file>
  </gresource>
</gresources>
