<fsdDecl xmlns="http://www.tei-c.org/ns/1.0">
  <fsDecl type="awkward">
    <fsDescr>```rust
      panic!("*/ \" [link] &lt;b&gt; https://example.org");
      ```</fsDescr>
    <fDecl name="symbol">
      <fDescr>    ~~~ indented */ "quoted"</fDescr>
      <vRange><vAlt>
        <symbol value="+"/>
        <symbol value="-"/>
        <symbol value="±"/>
        <symbol value="n"/>
        <symbol value="N"/>
        <symbol value="3sg"/>
        <symbol value="1"/>
        <symbol value="1.0"/>
        <symbol value="10"/>
        <symbol value="gen"/>
        <symbol value="self"/>
        <symbol value="Self"/>
        <symbol value="type"/>
        <symbol value="crate"/>
        <symbol value="_"/>
        <symbol value="a-b"/>
        <symbol value="a_b"/>
        <symbol value="a.b"/>
        <symbol value="ALL"/>
        <symbol value="Err"/>
        <symbol value="падеж"/>
        <symbol value="ж"/>
        <symbol value="a"/>
        <symbol value="格"/>
        <symbol value=""/>
      </vAlt></vRange>
    </fDecl>
    <fDecl name="+"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="-"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="±"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="n"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="N"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="3sg"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="1"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="1.0"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="10"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="gen"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="self"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="Self"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="type"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="crate"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="_"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="a-b"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="a_b"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="a.b"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="ALL"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="Err"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="падеж"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="ж"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="a"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="格"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="new"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
    <fDecl name="validate"><vRange><vAlt><symbol value="x"/><symbol value="y"/></vAlt></vRange></fDecl>
  </fsDecl>
  <fsDecl type="result"><fDecl name="next"><vRange><fs type="result"/></vRange></fDecl><fDecl name="all" org="list"><vRange><string/></vRange></fDecl></fsDecl>
  <fsDecl type="option"><fDecl name="next"><vRange><fs type="option"/></vRange></fDecl><fDecl name="all" org="list"><vRange><string/></vRange></fDecl></fsDecl>
  <fsDecl type="string"><fDecl name="next"><vRange><fs type="string"/></vRange></fDecl><fDecl name="all" org="list"><vRange><string/></vRange></fDecl></fsDecl>
  <fsDecl type="vec"><fDecl name="next"><vRange><fs type="vec"/></vRange></fDecl><fDecl name="all" org="list"><vRange><string/></vRange></fDecl></fsDecl>
  <fsDecl type="box"><fDecl name="next"><vRange><fs type="box"/></vRange></fDecl><fDecl name="all" org="list"><vRange><string/></vRange></fDecl></fsDecl>
  <fsDecl type="value"><fDecl name="next"><vRange><fs type="value"/></vRange></fDecl><fDecl name="all" org="list"><vRange><string/></vRange></fDecl></fsDecl>
  <fsDecl type="self"><fDecl name="next"><vRange><fs type="self"/></vRange></fDecl><fDecl name="all" org="list"><vRange><string/></vRange></fDecl></fsDecl>
  <fsDecl type="格"><fDecl name="next"><vRange><fs type="格"/></vRange></fDecl><fDecl name="all" org="list"><vRange><string/></vRange></fDecl></fsDecl>
</fsdDecl>
