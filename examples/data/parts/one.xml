<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>Part one</title></titleStmt>
      <publicationStmt><p>An example of tei-fs.</p></publicationStmt>
      <sourceDesc><p>Written and model-labelled for the example.</p></sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
      <p>
        <s xml:id="s1">
          <w lemma="heron" ana="tag:noun.pl">Herons</w>
          <w lemma="wait" ana="tag:verb.pl">wait</w>
        </s>
      </p>
    </body>
  </text>
</TEI>
