<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>Features spelled out in msd</title></titleStmt>
      <publicationStmt><p>An example of tei-fs.</p></publicationStmt>
      <sourceDesc><p>Written and model-labelled for the example.</p></sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
      <p>
        <s xml:id="s1">
          <w lemma="heron" pos="NNS" msd="UPosTag=NOUN|Number=Plur">Herons</w>
          <w lemma="wait" pos="VBD" msd="UPosTag=VERB|Tense=Past" join="right">waited</w>
          <pc lemma="." pos="." msd="UPosTag=PUNCT">.</pc>
        </s>
      </p>
    </body>
  </text>
</TEI>
