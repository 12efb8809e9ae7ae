<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/oqc/modules">
    <file>AOC12896A0-1.27W.ini</file>
    <file>N042-7240TSWPG01-H16.ini</file>
    <file>RB132-2896GSWHG01.ini</file>
    <file>RGS15128128WR000.ini</file>
    <file>TW-OL069S1.ini</file>
  </gresource>
</gresources>
