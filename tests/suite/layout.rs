//! What stands where on the page: panels, ticks, legends and labels.

use crate::support::*;

#[test]
fn panels_follow_their_natural_order_or_the_given_one() {
    let titles = |cells: &[&str], options: &str| {
        let (svg, ran) = Folder::with_column(cells).drawn(&format!("a.csv --facet t {options}"));
        (svg.texts("panel-titles").join("|"), ran)
    };
    assert_eq!(titles(&["March", "August", "January", "April"], "").0, "January|March|April|August");
    assert_eq!(titles(&["Week 10", "Week 2", "Week 1"], "").0, "Week 1|Week 2|Week 10");
    assert_eq!(titles(&["13/01/2026", "25/12/2025"], "").0, "2025-12-25|2026-01-13");
    let levels = ["high", "low", "Korea, South", "middle", "Korea"];
    assert_eq!(titles(&levels, "--facet-order 'low, Middle,Korea, South'").0, "low|middle|Korea, South|Korea|high");
    titles(&levels, "--facet-order low,hihg").1.says(&["--facet-order names \"hihg\"", "Did you mean \"high\""]);
    let folder = Folder::with_column(&levels);
    assert_eq!(
        column(&folder.run("symbols a.csv --value v --facet t --facet-order middle,low").symbols(), "value")[..2],
        [1000.0, 10.0]
    );
    folder.run("symbols a.csv --facet-order low").fails(2, &["needs --facet"]);
}
