<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>Three sentences, with one wrong tag and one slip of grammar</title></titleStmt>
      <publicationStmt><p>An example of tei-fs.</p></publicationStmt>
      <sourceDesc><p>Written and model-labelled for the example.</p></sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
      <p>
        <s xml:id="s1">
          <w lemma="the" ana="#det">The</w>
          <w lemma="old" ana="#adj">old</w>
          <w lemma="heron" ana="#noun">heron</w>
          <w lemma="wait" ana="#past">waited</w>
          <w lemma="patiently" ana="#adv">patiently</w>
          <pc join="left">.</pc>
        </s>
        <s xml:id="s2">
          <w lemma="this" ana="#det.pl">These</w>
          <w lemma="fish" ana="#noun.any">fish</w>
          <w lemma="hide" ana="#verb.pl">hide</w>
          <w lemma="among" ana="#prep">among</w>
          <w lemma="the" ana="#det">the</w>
          <w lemma="reed" ana="#noun.pl">reeds</w>
          <pc join="left">.</pc>
        </s>
        <s xml:id="s3">
          <w lemma="that" ana="#det.pl">Those</w>
          <w lemma="bird" ana="#noun.sg">bird</w>
          <w lemma="see" ana="#verb.sg">sees</w>
          <w lemma="a" ana="#det.sg">a</w>
          <w lemma="fish" ana="#noun.any">fish</w>
          <pc join="left">.</pc>
        </s>
      </p>
      <fvLib>
        <fs xml:id="det" type="word">
          <f name="pos"><symbol value="det"/></f>
        </fs>
        <fs xml:id="det.sg" type="word">
          <f name="pos"><symbol value="det"/></f>
          <f name="agr">
            <fs type="agreement"><f name="number"><symbol value="sg"/></f></fs>
          </f>
        </fs>
        <fs xml:id="det.pl" type="word">
          <f name="pos"><symbol value="det"/></f>
          <f name="agr">
            <fs type="agreement"><f name="number"><symbol value="pl"/></f></fs>
          </f>
        </fs>
        <fs xml:id="adj" type="word">
          <f name="pos"><symbol value="adj"/></f>
        </fs>
        <fs xml:id="noun" type="word">
          <f name="pos"><symbol value="noun"/></f>
        </fs>
        <fs xml:id="noun.sg" type="word">
          <f name="pos"><symbol value="noun"/></f>
          <f name="agr">
            <fs type="agreement"><f name="number"><symbol value="sg"/></f></fs>
          </f>
        </fs>
        <fs xml:id="noun.pl" type="word">
          <f name="pos"><symbol value="noun"/></f>
          <f name="agr">
            <fs type="agreement"><f name="number"><symbol value="pl"/></f></fs>
          </f>
        </fs>
        <fs xml:id="noun.any" type="word">
          <f name="pos"><symbol value="noun"/></f>
          <f name="agr">
            <fs type="agreement"><f name="number"><vAlt><symbol value="sg"/><symbol value="pl"/></vAlt></f></fs>
          </f>
        </fs>
        <fs xml:id="past" type="word">
          <f name="tense"><symbol value="past"/></f>
        </fs>
        <fs xml:id="verb.sg" type="word">
          <f name="pos"><symbol value="verb"/></f>
          <f name="tense"><symbol value="present"/></f>
          <f name="agr">
            <fs type="agreement"><f name="number"><symbol value="sg"/></f></fs>
          </f>
        </fs>
        <fs xml:id="verb.pl" type="word">
          <f name="pos"><symbol value="verb"/></f>
          <f name="tense"><symbol value="present"/></f>
          <f name="agr">
            <fs type="agreement"><f name="number"><symbol value="pl"/></f></fs>
          </f>
        </fs>
        <fs xml:id="prep" type="word">
          <f name="pos"><symbol value="prep"/></f>
        </fs>
        <fs xml:id="adv" type="word">
          <f name="pos"><symbol value="adv"/></f>
          <f name="tense"><symbol value="past"/></f>
        </fs>
      </fvLib>
    </body>
  </text>
</TEI>
