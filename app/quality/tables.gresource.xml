<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/oqc/tables">
    <file>mil-std-105e-limits.ini</file>
    <file>mil-std-1916.ini</file>
  </gresource>
</gresources>
