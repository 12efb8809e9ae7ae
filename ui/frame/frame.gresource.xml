<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/oqc/frame">
    <file>oqc-callout.ui</file>
    <file>oqc-file-entry.ui</file>
    <file>oqc-main-menu.ui</file>
    <file>oqc-main-window.ui</file>
    <file>oqc-problem-page.ui</file>
    <file>oqc-shortcuts.ui</file>
    <file>oqc-sync-sign.ui</file>
  </gresource>
  <gresource prefix="/oqc/icons/scalable/apps">
    <file>oqc-station.svg</file>
  </gresource>
</gresources>
