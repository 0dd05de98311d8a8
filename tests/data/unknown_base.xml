<fsdDecl>
  <fsDecl type="word"/>
  <fsDecl type="noun" baseTypes="wrod"/>
</fsdDecl>
