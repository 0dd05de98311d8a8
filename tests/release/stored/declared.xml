<fsdDecl xmlns="http://www.tei-c.org/ns/1.0">
  <fsDecl type="token">
    <fsDescr>A token.</fsDescr>
    <fDecl name="person">
      <vRange><numeric value="1" max="3" trunc="true"/></vRange>
      <vDefault>
        <if>
          <fs>
            <f name="isRare"><binary value="true"/></f>
          </fs>
          <then/>
          <numeric value="3"/>
        </if>
        <if>
          <fs/>
          <then/>
          <numeric value="1"/>
        </if>
      </vDefault>
    </fDecl>
    <fDecl name="isRare" optional="false">
      <vRange>
        <vAlt>
          <binary value="true"/>
          <binary value="false"/>
        </vAlt>
      </vRange>
    </fDecl>
    <fDecl name="note">
      <vRange><string/></vRange>
    </fDecl>
    <fDecl name="of" optional="false">
      <vRange>
        <vColl>
          <vAlt>
            <symbol value="nom"/>
            <symbol value="ACC"/>
          </vAlt>
        </vColl>
      </vRange>
    </fDecl>
    <fDecl name="letters" optional="false">
      <vRange>
        <vColl org="set">
          <string/>
        </vColl>
      </vRange>
    </fDecl>
    <fDecl name="wide" optional="false">
      <vRange><numeric value="0" max="340282366920938463463374607431768211455" trunc="true"/></vRange>
    </fDecl>
    <fDecl name="any" optional="false">
      <vRange>
        <vLabel name="L1"/>
      </vRange>
    </fDecl>
    <fsConstraints>
      <cond>
        <fs>
          <f name="isRare"><binary value="true"/></f>
        </fs>
        <then/>
        <fs>
          <f name="person"><numeric value="3"/></f>
        </fs>
      </cond>
      <bicond>
        <fs>
          <f name="note"/>
        </fs>
        <iff/>
        <fs>
          <f name="isRare"><binary value="true"/></f>
        </fs>
      </bicond>
    </fsConstraints>
  </fsDecl>
</fsdDecl>
