<fsdDecl>
  <fsDecl type="marked" baseTypes="link">
    <fDecl name="word"><vRange><vAlt><symbol value="कर्म"/><symbol value="ไม้"/><symbol value="ไม่"/></vAlt></vRange></fDecl>
  </fsDecl>
</fsdDecl>
