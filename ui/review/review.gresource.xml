<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/oqc/review">
    <file>oqc-listing-view.ui</file>
    <file>oqc-review-page.ui</file>
    <file>oqc-review-view.ui</file>
    <file>review.css</file>
  </gresource>
  <gresource prefix="/oqc/icons/scalable/status">
    <file>oqc-trend-symbolic.svg</file>
  </gresource>
</gresources>
