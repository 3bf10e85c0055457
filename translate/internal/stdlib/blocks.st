(* The standard blocks. Only this library may use CLOCK, which counts the time since
   RESTART, and is read by EXPIRED and ELAPSED against a limit. Each timer restarts
   its clock in every call in which it is not timing, so that idle timers are all alike. *)

FUNCTION_BLOCK SR
VAR_INPUT S1, R : BOOL; END_VAR
VAR_OUTPUT Q1 : BOOL; END_VAR
Q1 := S1 OR Q1 AND NOT R;
END_FUNCTION_BLOCK

FUNCTION_BLOCK RS
VAR_INPUT S, R1 : BOOL; END_VAR
VAR_OUTPUT Q1 : BOOL; END_VAR
Q1 := NOT R1 AND (S OR Q1);
END_FUNCTION_BLOCK

FUNCTION_BLOCK R_TRIG
VAR_INPUT CLK : BOOL; END_VAR
VAR_OUTPUT Q : BOOL; END_VAR
VAR M : BOOL; END_VAR
Q := CLK AND NOT M;
M := CLK;
END_FUNCTION_BLOCK

(* It fires in its first call if CLK is false then. *)
FUNCTION_BLOCK F_TRIG
VAR_INPUT CLK : BOOL; END_VAR
VAR_OUTPUT Q : BOOL; END_VAR
VAR M : BOOL; END_VAR
Q := NOT (CLK OR M);
M := NOT CLK;
END_FUNCTION_BLOCK

(* Timing starts in the call that sees IN rise, and can end in the next at the earliest.
   PT is read afresh until then. *)
FUNCTION_BLOCK TON
VAR_INPUT IN : BOOL; PT : TIME; END_VAR
VAR_OUTPUT Q : BOOL; ET : TIME; END_VAR
VAR M : BOOL; Clock : CLOCK; END_VAR
IF NOT (IN AND M) THEN
    ET := T#0s;
    Q := FALSE;
    RESTART(Clock);
ELSIF Q THEN
    RESTART(Clock);
ELSE
    ET := ELAPSED(Clock, PT);
    Q := EXPIRED(Clock, PT);
    IF Q THEN RESTART(Clock); END_IF;
END_IF;
M := IN;
END_FUNCTION_BLOCK

FUNCTION_BLOCK TOF
VAR_INPUT IN : BOOL; PT : TIME; END_VAR
VAR_OUTPUT Q : BOOL; ET : TIME; END_VAR
VAR M : BOOL; Clock : CLOCK; END_VAR
IF IN OR M THEN
    ET := T#0s;
    Q := TRUE;
    RESTART(Clock);
ELSIF Q THEN
    ET := ELAPSED(Clock, PT);
    Q := NOT EXPIRED(Clock, PT);
    IF NOT Q THEN RESTART(Clock); END_IF;
ELSE
    RESTART(Clock);
END_IF;
M := IN;
END_FUNCTION_BLOCK

(* A pulse cannot be retriggered, and ET holds after it until IN falls. *)
FUNCTION_BLOCK TP
VAR_INPUT IN : BOOL; PT : TIME; END_VAR
VAR_OUTPUT Q : BOOL; ET : TIME; END_VAR
VAR M : BOOL; Clock : CLOCK; END_VAR
IF Q THEN
    ET := ELAPSED(Clock, PT);
    Q := NOT EXPIRED(Clock, PT);
    IF NOT Q THEN RESTART(Clock); END_IF;
ELSE
    Q := IN AND NOT M;
    RESTART(Clock);
END_IF;
IF NOT (Q OR IN) THEN ET := T#0s; END_IF;
M := IN;
END_FUNCTION_BLOCK
