<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/oqc/dialects">
    <file>keysight-34461a.ini</file>
    <file>rigol-dp832.ini</file>
  </gresource>
</gresources>
