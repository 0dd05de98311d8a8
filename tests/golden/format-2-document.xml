<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>Dogs</title></titleStmt>
      <publicationStmt><p/></publicationStmt>
      <sourceDesc><p/></sourceDesc>
    </fileDesc>
    <encodingDesc>
      <fsdDecl>
        <fsDecl type="Tag">
          <fDecl name="plural" optional="false">
            <vRange>
              <vAlt>
                <binary value="true"/>
                <binary value="false"/>
              </vAlt>
            </vRange>
          </fDecl>
        </fsDecl>
      </fsdDecl>
    </encodingDesc>
  </teiHeader>
  <text>
    <body>
      <p>
        <s>
          <w ana="#Tag.plural">Dogs</w>
          <pc>!</pc>
        </s>
      </p>
    </body>
  </text>
  <standOff>
    <fvLib>
      <fs type="Tag" xml:id="Tag.plural">
        <f name="plural"><binary value="true"/></f>
      </fs>
    </fvLib>
  </standOff>
</TEI>
