<fsdDecl xmlns="http://www.tei-c.org/ns/1.0">
  <fsDecl type="verb">
    <fsDescr>A finite verb.</fsDescr>
    <fDecl name="person" optional="false">
      <vRange><numeric value="1" max="3" trunc="true"/></vRange>
    </fDecl>
    <fDecl name="inv">
      <vRange>
        <vAlt>
          <binary value="true"/>
          <binary value="false"/>
        </vAlt>
      </vRange>
      <vDefault><binary value="false"/></vDefault>
    </fDecl>
    <fDecl name="aux">
      <vRange>
        <vAlt>
          <binary value="true"/>
          <binary value="false"/>
        </vAlt>
      </vRange>
    </fDecl>
    <fDecl name="speaker">
      <vRange>
        <vAlt>
          <binary value="true"/>
          <binary value="false"/>
        </vAlt>
      </vRange>
    </fDecl>
    <fDecl name="NUM">
      <fDescr>Of the subject.</fDescr>
      <vRange>
        <vAlt>
          <symbol value="sg"/>
          <symbol value="pl."/>
        </vAlt>
      </vRange>
      <vDefault>
        <if>
          <fs>
            <f name="person"><numeric value="2"/></f>
          </fs>
          <then/>
          <symbol value="pl."/>
        </if>
        <if>
          <fs/>
          <then/>
          <symbol value="sg"/>
        </if>
      </vDefault>
    </fDecl>
    <fDecl name="tags">
      <vRange>
        <vColl org="set">
          <vAlt>
            <symbol value="any"/>
            <vNot><symbol value="any"/></vNot>
          </vAlt>
        </vColl>
      </vRange>
    </fDecl>
    <fDecl name="weight">
      <vRange>
        <vAlt>
          <numeric value="-INF" max="INF"/>
          <numeric value="NaN"/>
        </vAlt>
      </vRange>
    </fDecl>
    <fDecl name="object">
      <vRange>
        <vAlt>
          <symbol value="gap"/>
          <fs type="verb"/>
          <fs type="noun"/>
        </vAlt>
      </vRange>
    </fDecl>
    <fsConstraints>
      <cond>
        <fs>
          <f name="inv"><binary value="true"/></f>
        </fs>
        <then/>
        <fs>
          <f name="aux"><binary value="true"/></f>
        </fs>
      </cond>
      <bicond>
        <fs>
          <f name="person"><numeric value="1"/></f>
        </fs>
        <iff/>
        <fs>
          <f name="speaker"><binary value="true"/></f>
        </fs>
      </bicond>
    </fsConstraints>
  </fsDecl>
  <fsDecl type="noun">
    <fDecl name="head" optional="false">
      <vRange><fs type="Pair"/></vRange>
    </fDecl>
    <fDecl name="numbers">
      <vRange><fs type="Pair"/></vRange>
    </fDecl>
  </fsDecl>
  <fsDecl type="Pair">
    <fDecl name="left" optional="false">
      <vRange>
        <vAlt>
          <symbol value="sg"/>
          <symbol value="pl."/>
          <string/>
        </vAlt>
      </vRange>
    </fDecl>
    <fDecl name="right">
      <vRange>
        <vAlt>
          <symbol value="sg"/>
          <symbol value="pl."/>
          <string/>
        </vAlt>
      </vRange>
    </fDecl>
  </fsDecl>
</fsdDecl>
