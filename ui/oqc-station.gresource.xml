<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/oqc">
    <file>oqc-key-button.ui</file>
    <file>oqc-notice-view.ui</file>
    <file>oqc-power-sign.ui</file>
    <file>oqc-reading-row.ui</file>
    <file>style-dark.css</file>
    <file>style.css</file>
  </gresource>
  <gresource prefix="/oqc/icons/scalable/status">
    <file alias="oqc-fail-symbolic.svg">icons/oqc-fail-symbolic.svg</file>
    <file alias="oqc-meter-symbolic.svg">icons/oqc-meter-symbolic.svg</file>
    <file alias="oqc-module-symbolic.svg">icons/oqc-module-symbolic.svg</file>
    <file alias="oqc-pass-symbolic.svg">icons/oqc-pass-symbolic.svg</file>
    <file alias="oqc-power-symbolic.svg">icons/oqc-power-symbolic.svg</file>
    <file alias="oqc-remove-symbolic.svg">icons/oqc-remove-symbolic.svg</file>
    <file alias="oqc-reseat-symbolic.svg">icons/oqc-reseat-symbolic.svg</file>
    <file alias="oqc-stopped-symbolic.svg">icons/oqc-stopped-symbolic.svg</file>
    <file alias="oqc-sync-symbolic.svg">icons/oqc-sync-symbolic.svg</file>
    <file alias="oqc-offline-symbolic.svg">icons/oqc-offline-symbolic.svg</file>
    <file alias="oqc-trouble-symbolic.svg">icons/oqc-trouble-symbolic.svg</file>
  </gresource>
</gresources>
