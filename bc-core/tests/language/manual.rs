//! The programs in the manual print what their comments say.

use bc_core::Dialect;

use crate::engine::Engine;

#[test]
fn the_examples_of_the_language_reference_hold_in_every_dialect() {
    let page = std::fs::read_to_string("../docs/language.md")
        .unwrap()
        .replace("\r\n", "\n");
    let examples: Vec<_> = page.split("```bc\n").skip(1).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let (program, _) = example.split_once("```").unwrap();
        let promised: String = (program.split("/* prints ").skip(1))
            .map(|rest| format!("{}\n", rest.split_once(" */").unwrap().0))
            .collect();
        for dialect in Dialect::ALL {
            assert_eq!(Engine::new(program).run(dialect).output, promised);
        }
    }
}
