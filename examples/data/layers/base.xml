<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>A text with no markup of its own</title></titleStmt>
      <publicationStmt><p>An example of tei-fs.</p></publicationStmt>
      <sourceDesc><p>Written and model-labelled for the example.</p></sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
      <p xml:id="p1">Herons wait.</p>
    </body>
  </text>
</TEI>
