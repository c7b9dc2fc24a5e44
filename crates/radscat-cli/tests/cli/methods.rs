//! The choice of method, in a file and by its flag.

use crate::{DISC, Folder, last_pair, table};

#[test]
fn the_method_comes_from_the_file_or_the_flag() {
    let folder = Folder::new();
    let by_paper = format!("method = 'Paper'\n{DISC}");
    let fast = folder.json("solve - --json --method fast", &by_paper);
    assert!(fast.get("method").is_none());
    assert_eq!(fast["t_matrix"], folder.json("solve disc.toml --json", "")["t_matrix"]);
    assert_eq!(folder.json("solve - --json", &by_paper)["method"], "paper");

    let field = |line| last_pair(&table(&folder.quiet(line, "0.3,0.4"), "x,y,re,im")[0]);
    let gap =
        field("field disc.toml --points -") - field("field disc.toml --points - --method paper");
    assert!(gap.norm() > 0.0 && gap.norm() < 1e-11, "{gap}");
    folder.refuses("solve disc.toml --method papr", "", "did you mean `paper`?");
}

#[test]
fn the_methods_are_compared_with_each_other() {
    let folder = Folder::new();
    let answer = folder.json("compare disc.toml --methods --json", "");
    let [fast, paper] = [0, 1].map(|place| &answer["methods"][place]);
    assert!(fast["method"] == "fast" && paper["method"] == "paper");
    let gap = fast["difference"]["paper"].as_f64().unwrap();
    assert!(gap > 0.0 && gap < 1e-11 && paper["seconds"].as_f64().unwrap() > 0.0);
    assert!(folder.quiet("compare disc.toml --methods", "").contains("vs paper"));
}

#[test]
fn what_the_papers_method_lacks_is_refused_or_left_out() {
    let folder = Folder::new();
    folder.refuses(
        "pulse disc.toml --method paper --times 1 --grid 3",
        "",
        "`paper` has no pulses",
    );
    let sphere = format!("shape = 'sphere'\nwave = 'scalar'\n{}", DISC.replace("0]", "0, 0]"));
    folder.refuses("compare - --methods", &sphere, "`paper`");
    let written = folder.quiet("report disc.toml --method paper --grid 20 -o out", "");
    assert!(written.lines().count() == 3 && !folder.path("out/residual.png").exists());
}
