<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>Three sentences, with one wrong tag and one slip of grammar</title></titleStmt>
      <publicationStmt><p>An example of tei-fs.</p></publicationStmt>
      <sourceDesc><p>Written and model-labelled for the example.</p></sourceDesc>
    </fileDesc>
    <profileDesc>
      <particDesc>
        <person xml:id="guide"><sex value="F"/><birth when="1970"/></person>
        <person xml:id="visitor"><sex value="M"/><birth when="2015"/></person>
      </particDesc>
    </profileDesc>
  </teiHeader>
  <text>
    <body>
      <u who="#guide">
        <s xml:id="s1">
          <w xml:id="s1.1" lemma="the" ana="#det">The</w>
          <w xml:id="s1.2" lemma="old" ana="#adj">old</w>
          <w xml:id="s1.3" lemma="heron" ana="#noun">heron</w>
          <w xml:id="s1.4" lemma="wait" ana="#past">waited</w>
          <w xml:id="s1.5" lemma="patiently" ana="#adv">patiently</w>
          <pc xml:id="s1.6" join="left">.</pc>
          <linkGrp type="UD-SYN" targFunc="head argument">
            <link type="det" target="#s1.3 #s1.1"/>
            <link type="amod" target="#s1.3 #s1.2"/>
            <link type="nsubj" target="#s1.4 #s1.3"/>
            <link type="root" target="#s1 #s1.4"/>
            <link type="advmod" target="#s1.4 #s1.5"/>
            <link type="punct" target="#s1.4 #s1.6"/>
          </linkGrp>
        </s>
        <s xml:id="s2">
          <w xml:id="s2.1" lemma="this" ana="#det.pl">These</w>
          <w xml:id="s2.2" lemma="fish" ana="#noun.any">fish</w>
          <w xml:id="s2.3" lemma="hide" ana="#verb.pl">hide</w>
          <w xml:id="s2.4" lemma="among" ana="#prep">among</w>
          <w xml:id="s2.5" lemma="the" ana="#det">the</w>
          <w xml:id="s2.6" lemma="reed" ana="#noun.pl">reeds</w>
          <pc xml:id="s2.7" join="left">.</pc>
          <linkGrp type="UD-SYN" targFunc="head argument">
            <link type="det" target="#s2.2 #s2.1"/>
            <link type="nsubj" target="#s2.3 #s2.2"/>
            <link type="root" target="#s2 #s2.3"/>
            <link type="case" target="#s2.6 #s2.4"/>
            <link type="det" target="#s2.6 #s2.5"/>
            <link type="obl" target="#s2.3 #s2.6"/>
            <link type="punct" target="#s2.3 #s2.7"/>
          </linkGrp>
        </s>
      </u>
      <u who="#visitor">
        <s xml:id="s3">
          <w xml:id="s3.1" lemma="that" ana="#det.pl">Those</w>
          <w xml:id="s3.2" lemma="bird" ana="#noun.sg">bird</w>
          <w xml:id="s3.3" lemma="see" ana="#verb.sg">sees</w>
          <w xml:id="s3.4" lemma="a" ana="#det.sg">a</w>
          <w xml:id="s3.5" lemma="fish" ana="#noun.any">fish</w>
          <pc xml:id="s3.6" join="left">.</pc>
          <linkGrp type="UD-SYN" targFunc="head argument">
            <link type="det" target="#s3.2 #s3.1"/>
            <link type="nsubj" target="#s3.3 #s3.2"/>
            <link type="root" target="#s3 #s3.3"/>
            <link type="det" target="#s3.5 #s3.4"/>
            <link type="obj" target="#s3.3 #s3.5"/>
            <link type="punct" target="#s3.3 #s3.6"/>
          </linkGrp>
        </s>
      </u>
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
