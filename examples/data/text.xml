<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>One sentence, with one wrong analysis</title></titleStmt>
      <publicationStmt><p>An example of tei-fs.</p></publicationStmt>
      <sourceDesc><p>Written for the example.</p></sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
      <p>
        <w xml:id="w1" ana="#the">The</w>
        <w xml:id="w2" ana="#heron">heron</w>
        <w xml:id="w3" ana="#waited">waited</w>
        <w xml:id="w4" ana="#still">still</w>
      </p>
      <fvLib>
        <fs xml:id="the" type="word">
          <f name="lemma">the</f>
          <f name="pos">article</f>
        </fs>
        <fs xml:id="heron" type="word">
          <f name="lemma">heron</f>
          <f name="pos">noun</f>
        </fs>
        <fs xml:id="waited" type="word">
          <f name="lemma">wait</f>
          <f name="tense">past</f>
        </fs>
        <fs xml:id="still" type="word">
          <f name="lemma">still</f>
          <f name="pos">adverb</f>
          <f name="tense">past</f>
        </fs>
      </fvLib>
    </body>
  </text>
</TEI>
