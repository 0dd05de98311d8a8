<fsdDecl xmlns="http://www.tei-c.org/ns/1.0">
  <fsDecl type="noun" baseTypes="word"/>
  <fsDecl type="verb" baseTypes="word"/>
</fsdDecl>
