//! Home Assistant's own templates on the suites. It needs PyPI's home-assistant-intents.

use std::path::PathBuf;
use std::process::Command;

use crate::needs::{has_python_package, shared};

#[test]
fn every_suite_is_met_in_full() {
    let Some(folder) = shared("suites").filter(|_| has_python_package("home_assistant_intents"))
    else {
        return;
    };
    let find = "import home_assistant_intents as it; print(it.__path__[0], end='')";
    let package = Command::new("python3").args(["-c", find]).output().unwrap().stdout;
    let data = PathBuf::from(String::from_utf8(package).unwrap()).join("data");
    let singles = ["en", "de", "fr", "es", "nl", "zh-CN"].map(|it| (it.to_owned(), it));
    let several = ["en", "de", "fr", "es", "nl"].map(|it| (format!("several-{it}"), it));
    for (suite, language) in singles.into_iter().chain(several) {
        let mut command = Command::new("python3");
        command.arg(folder.join("../score")).arg(folder.join(format!("templates-{suite}.jsonl")));
        command.args(["--show", "--bin", env!("CARGO_BIN_EXE_conjoin"), "--", "--grammar"]);
        let output = command.arg(data.join(format!("{language}.json"))).output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && report.starts_with("actions "), "{suite}: {report}");
    }
}
