<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/oqc/modules">
    <file>RB132-2896GSWHG01.ini</file>
    <file>TW-OL069S1.ini</file>
  </gresource>
</gresources>
