(* The counters, once for each integer type that the dollar sign stands for.
   They count rising edges, and stop at PV and at zero. *)

FUNCTION_BLOCK CTU_$
VAR_INPUT CU, R : BOOL; PV : $; END_VAR
VAR_OUTPUT Q : BOOL; CV : $; END_VAR
VAR M : BOOL; END_VAR
IF R THEN
    CV := 0;
ELSIF CU AND NOT M AND CV < PV THEN
    CV := CV + 1;
END_IF;
M := CU;
Q := CV >= PV;
END_FUNCTION_BLOCK

FUNCTION_BLOCK CTD_$
VAR_INPUT CD, LD : BOOL; PV : $; END_VAR
VAR_OUTPUT Q : BOOL; CV : $; END_VAR
VAR M : BOOL; END_VAR
IF LD THEN
    CV := PV;
ELSIF CD AND NOT M AND CV > 0 THEN
    CV := CV - 1;
END_IF;
M := CD;
Q := CV <= 0;
END_FUNCTION_BLOCK

FUNCTION_BLOCK CTUD_$
VAR_INPUT CU, CD, R, LD : BOOL; PV : $; END_VAR
VAR_OUTPUT QU, QD : BOOL; CV : $; END_VAR
VAR MU, MD : BOOL; END_VAR
VAR_TEMP Up, Down : BOOL; END_VAR
Up := CU AND NOT MU;
Down := CD AND NOT MD;
IF R THEN
    CV := 0;
ELSIF LD THEN
    CV := PV;
ELSIF Up AND NOT Down AND CV < PV THEN
    CV := CV + 1;
ELSIF Down AND NOT Up AND CV > 0 THEN
    CV := CV - 1;
END_IF;
MU := CU;
MD := CD;
QU := CV >= PV;
QD := CV <= 0;
END_FUNCTION_BLOCK
