<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>A text that is partly tagged</title></titleStmt>
      <publicationStmt><p>An example of tei-fs.</p></publicationStmt>
      <sourceDesc><p>Written and model-labelled for the example.</p></sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
      <p>
        <s xml:id="s1">
          <w lemma="the" ana="#det">The</w>
          <w>herons</w>
          <w>waited</w>
          <pc join="left">.</pc>
        </s>
        <s xml:id="s2">
          <w>Fish</w>
          <w>hide</w>
          <pc join="left">.</pc>
        </s>
      </p>
      <fvLib>
        <fs xml:id="det" type="word">
          <f name="pos"><symbol value="det"/></f>
        </fs>
      </fvLib>
    </body>
  </text>
</TEI>
