<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/oqc/review">
    <file>review.css</file>
  </gresource>
</gresources>
