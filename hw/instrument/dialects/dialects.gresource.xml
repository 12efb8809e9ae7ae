<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/oqc/dialects">
    <file>keithley-2230.ini</file>
    <file>keithley-dmm6500.ini</file>
    <file>keysight-34461a.ini</file>
    <file>keysight-34465a.ini</file>
    <file>keysight-e36312a.ini</file>
    <file>rigol-dm3058.ini</file>
    <file>rigol-dm3068.ini</file>
    <file>rigol-dp832.ini</file>
    <file>rohde-schwarz-hmc8043.ini</file>
    <file>siglent-sdm3055.ini</file>
    <file>siglent-spd3303x.ini</file>
  </gresource>
</gresources>
