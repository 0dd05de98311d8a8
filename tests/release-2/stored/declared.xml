<fsdDecl xmlns="http://www.tei-c.org/ns/1.0">
  <fsDecl type="Entry">
    <fDecl name="lemma" optional="false">
      <vRange><string/></vRange>
    </fDecl>
    <fDecl name="person">
      <vRange><numeric value="0" max="255" trunc="true"/></vRange>
      <vDefault><numeric value="3"/></vDefault>
    </fDecl>
    <fDecl name="senses">
      <vRange>
        <vColl>
          <numeric value="0" max="4294967295" trunc="true"/>
        </vColl>
      </vRange>
      <vDefault><vColl/></vDefault>
    </fDecl>
    <fDecl name="readings" optional="false">
      <vRange>
        <vColl>
          <vAlt>
            <fs type="Agreement"/>
            <fs type="Pos.Verb"/>
          </vAlt>
        </vColl>
      </vRange>
    </fDecl>
    <fDecl name="tokens" optional="false">
      <vRange>
        <vColl>
          <vAlt>
            <vAlt>
              <symbol value="any"/>
              <vNot><symbol value="any"/></vNot>
            </vAlt>
            <string/>
            <numeric value="0" max="340282366920938463463374607431768211455" trunc="true"/>
            <fs type="Token.Punct"/>
          </vAlt>
        </vColl>
      </vRange>
    </fDecl>
    <fDecl name="rank" optional="false">
      <vRange><numeric value="1" max="255" trunc="true"/></vRange>
    </fDecl>
    <fDecl name="gloss" optional="false">
      <vRange><string/></vRange>
    </fDecl>
    <fDecl name="note" optional="false">
      <vRange><string/></vRange>
    </fDecl>
    <fDecl name="counts" optional="false">
      <vRange><fs/></vRange>
    </fDecl>
    <fDecl name="marks" optional="false">
      <vRange>
        <vColl org="set">
          <vAlt>
            <binary value="true"/>
            <binary value="false"/>
          </vAlt>
        </vColl>
      </vRange>
    </fDecl>
    <fDecl name="rest" optional="false">
      <vRange><fs/></vRange>
    </fDecl>
  </fsDecl>
  <fsDecl type="Agreement">
    <fDecl name="person">
      <vRange><numeric value="0" max="255" trunc="true"/></vRange>
      <vDefault><numeric value="3"/></vDefault>
    </fDecl>
  </fsDecl>
  <fsDecl type="Pos.Verb">
    <fDecl name="value" optional="false">
      <vRange><fs type="Agreement"/></vRange>
    </fDecl>
  </fsDecl>
  <fsDecl type="Token.Punct">
    <fDecl name="value" optional="false">
      <vRange><string/></vRange>
    </fDecl>
  </fsDecl>
</fsdDecl>
