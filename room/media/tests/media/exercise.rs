//! What the mutation test and the fuzzer do with an image.

use bc11_media::{Attributes, Medium};

/// Reads all that can be read. After a repair, a put must be refused, or leave a sound file system.
pub(crate) fn exercise(image: &[u8]) {
    let Ok(mut medium) = Medium::read(image) else {
        return;
    };
    let Ok(root) = medium.find(b"/") else { return };
    for entry in medium.walk(&root, true).entries.iter().take(200) {
        drop(medium.contents(entry));
    }
    let is_sound = medium.check(0).unwrap().files_are_sound();
    drop(medium.repair(0));
    let (contents, attributes) = ([7; 6000], Attributes::default());
    if let Ok(file) = medium.put_file(&root, b"file", &mut &contents[..], &attributes) {
        assert!(is_sound);
        medium.changes().expect("the second check passes");
        assert_eq!(
            medium.contents(&file).unwrap().to_vec(9999).unwrap(),
            contents
        );
    }
}
