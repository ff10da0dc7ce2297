//! Empty file systems, made from the manuals' descriptions and with none of the code under test.

fn put(image: &mut [u8], at: usize, words: &[u16]) {
    let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
    image[at..at + bytes.len()].copy_from_slice(&bytes);
}

/// One of edition 6 or 7, with its root folder in the block after `inode_blocks` of inodes.
pub(crate) fn mkfs(edition: u8, blocks: usize, inode_blocks: u16) -> Vec<u8> {
    let mut image = vec![0; blocks * 512];
    let first = 2 + inode_blocks;
    let (root, batch_at, batch_length) = if edition == 6 {
        put(&mut image, 512, &[inode_blocks, blocks as u16]);
        put(&mut image, 1024, &[0o140755, 2, 0, 32, first]);
        (1, 512 + 4, 100)
    } else {
        put(
            &mut image,
            512,
            &[first, (blocks >> 16) as u16, blocks as u16],
        );
        put(&mut image, 1024, &[0o100000]);
        put(&mut image, 1024 + 64, &[0o040755, 2, 0, 0, 0, 32]);
        put(&mut image, 1024 + 64 + 13, &[first]);
        (2, 512 + 6, 50)
    };
    put(&mut image, usize::from(first) * 512, &[root, 0x2e]);
    put(&mut image, usize::from(first) * 512 + 16, &[root, 0x2e2e]);
    let words = |batch: &[usize]| {
        let pairs = batch.iter().map(|&it| [(it >> 16) as u16, it as u16]);
        let addresses = pairs.flat_map(|pair| pair.into_iter().skip(usize::from(edition == 6)));
        Vec::from_iter([batch.len() as u16].into_iter().chain(addresses))
    };
    let mut batch = vec![0];
    for block in (usize::from(first) + 1..blocks).rev() {
        if batch.len() == batch_length {
            put(&mut image, block * 512, &words(&std::mem::take(&mut batch)));
        }
        batch.push(block);
    }
    put(&mut image, batch_at, &words(&batch));
    image
}
