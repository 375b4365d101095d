//! No text may overflow the stack, explode or panic.

use conjoin::Grammar;

use crate::{assert_only_fault, faults};

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

#[test]
fn deep_nesting_is_refused() {
    assert_only_fault(&format!("tree t {}", "(S ".repeat(100_000)), "nest more than 100 deep");
    let chain = lines(500, |n| format!("template t{n} = @t{}", n + 1));
    assert_only_fault(&(chain + "tree t @t0"), "templates nest more than 100 deep");
    let wrappers = lines(60, |n| format!("template t{n}(x) = @t{}([a=[b=$x]])", n + 1));
    let text = wrappers + "template t60(x) = (S V<>$x)\ntree t @t0(c)";
    assert_only_fault(&text, "brackets nest more than 100 deep");
    let families = lines(150, |n| format!("family f{n} use f{}", n + 1));
    assert_only_fault(&(families + "family f150 use name"), "more than 100 deep");
}

#[test]
fn runaway_expansion_is_refused() {
    let doubling = lines(60, |n| format!("template t{n} = @t{0} @t{0}", n + 1));
    assert_only_fault(&(doubling + "template t60 =\ntree t (S V<> @t0)"), "expands to more than");
    let arguments = lines(60, |n| format!("template t{n}(x) = @t{}($x $x)", n + 1));
    assert_only_fault(&(arguments + "template t60(x) = $x\ntree t @t0(a)"), "expands to more than");
}

#[test]
fn size_is_bounded() {
    assert_eq!(faults(&format!("tree t (S {})", "NP! ".repeat(199))), [""; 0]);
    assert_only_fault(&format!("tree t (S {})", "NP! ".repeat(200)), "at most 200 nodes");
    assert_only_fault(&format!("words N -> name: {}", "a".repeat(1001)), "at most 1000 bytes");
    assert_eq!(faults(&"oops\n".repeat(5000)).len(), 1001);
}

#[test]
fn a_long_cycle_needs_no_deep_stack() {
    let ring = lines(20_000, |n| format!("tree t{n} (C{n} C{}!)", (n + 1) % 20_000));
    assert_only_fault(&ring, "a cycle consumes no word");
}

#[test]
fn damaged_grammars_never_panic() {
    let original: Vec<char> = include_str!("../../grammars/german/german.ctag").chars().collect();
    let noise: Vec<char> = "()[]{}<>|,:=!*@+/?$\"#-_. \n\t\rä◇".chars().collect();
    let mut random = fastrand::Rng::with_seed(7);
    let mut refused = 0;
    for _ in 0..500 {
        let mut text = original.clone();
        for _ in 0..random.usize(1..5) {
            let start = random.usize(..text.len() - 10);
            let inserted = random.choice(&noise).copied().filter(|_| random.bool());
            text.splice(start..start + random.usize(..10), inserted);
        }
        if let Err(error) = Grammar::from_native(&String::from_iter(text)) {
            assert!(error.to_string().starts_with("error: "));
            refused += 1;
        }
    }
    assert!(refused > 250, "{refused}");
}
