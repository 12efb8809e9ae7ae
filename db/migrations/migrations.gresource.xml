<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/oqc/migrations">
    <file>001.sql</file>
    <file>002.sql</file>
    <file>003.sql</file>
    <file>004.sql</file>
    <file>005.sql</file>
    <file>server-base.sql</file>
    <file>server-rights.sql</file>
    <file>server-views.sql</file>
  </gresource>
</gresources>
