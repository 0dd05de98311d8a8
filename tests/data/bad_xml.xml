<fsdDecl><fsDecl type="t"></fsdDecl>
