<fsdDecl>
  <fsDecl type="link"><fDecl name="next"><vRange><fs type="link"/></vRange></fDecl></fsDecl>
</fsdDecl>
