<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/oqc/engineer">
    <file>engineer.css</file>
    <file>oqc-engineer-dialog.ui</file>
  </gresource>
</gresources>
