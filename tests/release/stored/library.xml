<?xml version="1.0" encoding="UTF-8"?>
<fvLib xmlns="http://www.tei-c.org/ns/1.0">
  <fs type="word">
    <f name="lemma">hoot</f>
  </fs>
  <fs type="noun" xml:id="owl">
    <f name="lemma"><string>owl</string></f>
    <f name="num"><symbol value="pl"/></f>
  </fs>
  <fs type="noun" xml:id="odd">
    <f name="lemma"><string>owl</string></f>
    <f name="num"><symbol value="pl"/></f>
    <f name="rank"><numeric value="12"/></f>
  </fs>
</fvLib>
