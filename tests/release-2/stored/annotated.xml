<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>Owls</title></titleStmt>
      <publicationStmt><p/></publicationStmt>
      <sourceDesc><p/></sourceDesc>
    </fileDesc>
    <encodingDesc>
      <fsdDecl>
        <fsDecl type="word">
          <fsDescr>Any word.</fsDescr>
          <fDecl name="rare">
            <fDescr>Whether it is seldom used.</fDescr>
            <vRange>
              <vAlt>
                <binary value="true"/>
                <binary value="false"/>
              </vAlt>
            </vRange>
            <vDefault><binary value="false"/></vDefault>
          </fDecl>
          <fDecl name="num" optional="false">
            <vRange>
              <vAlt>
                <symbol value="sg"/>
                <symbol value="pl"/>
              </vAlt>
            </vRange>
          </fDecl>
        </fsDecl>
        <fsDecl type="noun" baseTypes="word"/>
        <fsDecl type="verb" baseTypes="word"/>
      </fsdDecl>
    </encodingDesc>
  </teiHeader>
  <text>
    <body>
      <p>
        <s>
          <w lemma="owl" ana="#noun.pl">Owls</w>
          <w ana="#verb.pl">count</w>
          <w ana="#noun.sg #noun.pl">sheep</w>
          <pc>.</pc>
        </s>
      </p>
    </body>
  </text>
  <standOff>
    <fvLib>
      <fs type="noun" xml:id="noun.pl">
        <f name="num"><symbol value="pl"/></f>
      </fs>
      <fs type="verb" xml:id="verb.pl">
        <f name="rare"><binary value="false"/></f>
        <f name="num"><symbol value="pl"/></f>
      </fs>
      <fs type="noun" xml:id="noun.sg">
        <f name="num"><symbol value="sg"/></f>
      </fs>
    </fvLib>
  </standOff>
</TEI>
