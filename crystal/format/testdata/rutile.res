TITL rutile
    a comment, as it starts with spaces
CELL 0.71073 4.594 4.594 2.959 90 90 90
ZERR 2 0.001 0.001 0.002 0 0 0
LATT 1
SYMM -X, -Y, Z
SYMM 0.5-Y, 0.5+X, 0.5+Z
SYMM 0.5+Y, 0.5-X, 0.5+Z
SYMM 0.5-X, 0.5+Y, 0.5-Z
SYMM 0.5+X, 0.5-Y, 0.5-Z
SYMM Y, X, -Z
SYMM -Y, -X, -Z
SFAC Ti O
UNIT 2 4
FVAR 1.23 0.305
TI1 1 10.0 10.0 10.0 10.125 0.007 0.007 =
    0.005 0.0 0.0 0.0
O1 2 21.0 21.0 0.0 10.25 0.006 ! x and y are free variable 2
HKLF 4
END
Q1 1 0.1 0.2 0.3 11.0 0.05 0.4
