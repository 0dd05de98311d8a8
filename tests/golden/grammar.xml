<fsdDecl xmlns="http://www.tei-c.org/ns/1.0">
  <fsDecl type="agr">
    <fDecl name="person">
      <vRange><numeric value="1" max="3" trunc="true"/></vRange>
      <vDefault><numeric value="3"/></vDefault>
    </fDecl>
    <fDecl name="plural">
      <vRange>
        <vAlt>
          <binary value="true"/>
          <binary value="false"/>
        </vAlt>
      </vRange>
    </fDecl>
    <fDecl name="notes">
      <vRange>
        <vColl org="bag">
          <string/>
        </vColl>
      </vRange>
    </fDecl>
  </fsDecl>
  <fsDecl type="sign">
    <fDecl name="form">
      <vRange>
        <vNot><string/></vNot>
      </vRange>
    </fDecl>
    <fDecl name="agr">
      <vRange><fs type="agr"/></vRange>
    </fDecl>
    <fDecl name="score">
      <vRange><numeric value="0" max="1"/></vRange>
    </fDecl>
  </fsDecl>
  <fsDecl type="noun" baseTypes="sign">
    <fDecl name="case" optional="false">
      <vRange>
        <vAlt>
          <symbol value="nom"/>
          <symbol value="acc"/>
        </vAlt>
      </vRange>
    </fDecl>
    <fDecl name="tags">
      <vRange>
        <vColl org="set">
          <vAlt>
            <symbol value="a"/>
            <symbol value="b"/>
          </vAlt>
        </vColl>
      </vRange>
    </fDecl>
    <fDecl name="mixed">
      <vRange>
        <vAlt>
          <symbol value="a"/>
          <string/>
          <numeric value="1" max="2" trunc="true"/>
        </vAlt>
      </vRange>
    </fDecl>
  </fsDecl>
  <fsDecl type="verb" baseTypes="sign">
    <fDecl name="mood">
      <vRange>
        <vAlt>
          <symbol value="ind"/>
          <symbol value="imp"/>
        </vAlt>
      </vRange>
      <vDefault><symbol value="ind"/></vDefault>
    </fDecl>
    <fDecl name="tense">
      <vRange>
        <vAlt>
          <symbol value="past"/>
          <symbol value="now"/>
        </vAlt>
      </vRange>
      <vDefault><symbol value="now"/></vDefault>
    </fDecl>
    <fDecl name="object">
      <vRange><fs type="sign"/></vRange>
    </fDecl>
    <fDecl name="voice">
      <vRange>
        <vAlt>
          <symbol value="any"/>
          <vNot><symbol value="any"/></vNot>
        </vAlt>
      </vRange>
      <vDefault>
        <if>
          <fs>
            <f name="object"/>
          </fs>
          <then/>
          <symbol value="active"/>
        </if>
      </vDefault>
    </fDecl>
    <fsConstraints>
      <cond>
        <fs>
          <f name="mood"><symbol value="imp"/></f>
        </fs>
        <then/>
        <fs>
          <f name="tense"><binary value="false"/></f>
          <f name="agr">
            <fs>
              <f name="person"><numeric value="2"/></f>
            </fs>
          </f>
        </fs>
      </cond>
      <bicond>
        <fs>
          <f name="tense"><symbol value="past"/></f>
        </fs>
        <iff/>
        <fs>
          <f name="ended"><binary value="true"/></f>
        </fs>
      </bicond>
      <cond>
        <fs>
          <f name="object"><binary value="false"/></f>
        </fs>
        <then/>
        <fs>
          <f name="alone"><binary value="true"/></f>
        </fs>
      </cond>
    </fsConstraints>
  </fsDecl>
  <fsDecl type="gerund" baseTypes="noun verb"/>
</fsdDecl>
