<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>Part two</title></titleStmt>
      <publicationStmt><p>An example of tei-fs.</p></publicationStmt>
      <sourceDesc><p>Written and model-labelled for the example.</p></sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
      <p>
        <s xml:id="s2">
          <w lemma="reed" ana="tag:noun.pl">Reeds</w>
          <w lemma="sway" ana="tag:verb.pl">sway</w>
        </s>
      </p>
    </body>
  </text>
</TEI>
