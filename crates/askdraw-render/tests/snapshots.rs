//! The SVG of each diagram in `fixtures/graphs/diagrams`.

use askdraw_layout::{Effort, Engine};
use askdraw_render::{Picture, Scene};

#[test]
fn diagrams() {
    insta::glob!("../../../fixtures/graphs/diagrams", "*.dot", |file| {
        let graph = askdraw_io::read_file(file).unwrap().graph;
        let scene = Scene::of(&graph);
        assert_eq!(scene.warnings(), [""; 0]);
        let drawing = Engine::new(Effort::Default).draw(scene.diagram()).unwrap();
        insta::assert_snapshot!(Picture::new(&scene, drawing).svg());
    });
}
