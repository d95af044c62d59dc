//! Why a rule is FALSE.

use expressc_runtime::Validation;

use super::{dictionary, read};

const SCHEMA: &str = r"
TYPE depth = REAL; WHERE positive : SELF > 0; END_TYPE;
ENTITY gate; width : REAL; keeper : OPTIONAL person; END_ENTITY;
ENTITY person; name : STRING; END_ENTITY;
ENTITY pilot SUBTYPE OF (person); END_ENTITY;
ENTITY lock;
  gates : LIST OF gate;
  beam : REAL;
  draught : depth;
DERIVE
  margin : REAL := gates[1].width - beam;
WHERE
  wide : SIZEOF(QUERY(g <* gates | g.width < beam)) = 0;
  kept : all_kept(gates);
  piloted : (beam < 4) OR ('S.PILOT' IN TYPEOF(gates[1].keeper));
  snug : {0 <= margin <= 2};
  steered : is_steered(gates[1].keeper);
  inspected : passes(beam);
  charted : SIZEOF(USEDIN(SELF, 'S.CHART.LOCKS')) = 1;
END_ENTITY;
ENTITY chart; locks : SET OF lock; END_ENTITY;
FUNCTION all_kept(gates : LIST OF gate) : BOOLEAN;
  REPEAT i := 1 TO SIZEOF(gates);
    IF NOT EXISTS(gates[i].keeper) THEN RETURN (FALSE); END_IF;
  END_REPEAT;
  RETURN (TRUE);
END_FUNCTION;
FUNCTION is_steered(p : person) : BOOLEAN;
  CASE TRUE OF
    'S.PILOT' IN TYPEOF(p), p.name = 'Cy' : RETURN (TRUE);
    OTHERWISE : RETURN (FALSE);
  END_CASE;
END_FUNCTION;
PROCEDURE inspect(VAR ok : BOOLEAN); ok := FALSE; END_PROCEDURE;
FUNCTION passes(size : REAL) : BOOLEAN;
  LOCAL ok : BOOLEAN := size > 0; END_LOCAL;
  inspect(ok);
  RETURN (ok);
END_FUNCTION;
RULE busy FOR (person, gate);
WHERE
  wr1 : SIZEOF(QUERY(p <* person | SIZEOF(QUERY(g <* gate | g.keeper :=: p)) = 0)) = 0;
END_RULE;";

#[test]
fn an_explanation_leads_to_the_values_to_blame() {
    let data =
        "#1=PERSON('Ann');#2=PERSON('Bo');#3=GATE(9.,#1);#4=GATE(3.25,$);#5=LOCK((#3,#4),4.5,-1.);";
    let (store, mut options) = (read(&dictionary(SCHEMA), data), Validation::default());
    options.explain = true;
    let mut findings = store.validate_with(options, |_, _| {});
    insta::assert_snapshot!(
        findings.iter().map(|finding| format!("{finding}\n")).collect::<String>()
    );
    findings.iter_mut().for_each(|finding| finding.explanation.clear());
    assert_eq!(findings, store.validate());
}
