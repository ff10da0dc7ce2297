//! The names in memory, as a Unix program's file system.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use super::node::{Node, Volume, lock};
use crate::{FileSystem, Metadata, OpenFile, UnixPath};

/// As many as V7 has inode numbers for.
const MOST_NAMES: usize = 65_000;

type Names = Vec<Vec<u8>>;

/// A view of the shared names from one folder down.
#[derive(Clone, Debug)]
pub(super) struct Tree {
    pub(super) volume: Arc<Volume>,
    nodes: Arc<Mutex<BTreeMap<Names, Arc<Node>>>>,
    top: Names,
}

impl Default for Tree {
    fn default() -> Self {
        let volume = Arc::default();
        let root = Node::new(&volume, true, 0o755);
        root.facts().links += 1;
        Self {
            volume,
            nodes: Arc::new(Mutex::new([(Names::new(), root)].into())),
            top: Names::new(),
        }
    }
}

impl Tree {
    fn key(&self, path: &UnixPath) -> Names {
        [&self.top, path.names()].concat()
    }

    pub(super) fn node(&self, path: &UnixPath) -> io::Result<Arc<Node>> {
        let (key, nodes) = (self.key(path), lock(&self.nodes));
        nodes.get(&key).cloned().ok_or_else(|| {
            let nearest = (0..key.len()).rev().find_map(|end| nodes.get(&key[..end]));
            match nearest {
                Some(node) if !node.is_folder() => ErrorKind::NotADirectory.into(),
                _ => ErrorKind::NotFound.into(),
            }
        })
    }

    pub(super) fn file(&self, path: &UnixPath) -> io::Result<Arc<Node>> {
        let node = Some(self.node(path)?).filter(|node| !node.is_folder());
        Ok(node.ok_or(ErrorKind::IsADirectory)?)
    }

    fn folder(&self, path: &UnixPath) -> io::Result<Arc<Node>> {
        let node = Some(self.node(path)?).filter(|node| node.is_folder());
        Ok(node.ok_or(ErrorKind::NotADirectory)?)
    }

    pub(super) fn below(&self, folder: &UnixPath) -> io::Result<Self> {
        self.folder(folder)?;
        Ok(Self {
            top: self.key(folder),
            ..self.clone()
        })
    }

    fn add(&self, path: &UnixPath, node: Arc<Node>) -> io::Result<Arc<Node>> {
        let parent = self.folder(&path.join(b".."))?;
        let (key, mut nodes) = (self.key(path), lock(&self.nodes));
        if nodes.contains_key(&key) {
            return Err(ErrorKind::AlreadyExists.into());
        }
        if nodes.len() >= MOST_NAMES {
            return Err(ErrorKind::StorageFull.into());
        }
        node.facts().links += 1;
        // A folder's `..` is a name for its parent.
        parent.facts().links += u64::from(node.is_folder());
        nodes.insert(key, node.clone());
        Ok(node)
    }
}

impl FileSystem for Tree {
    fn location(&self) -> Option<PathBuf> {
        None
    }

    fn set_time(&self, seconds: u32) {
        self.volume.time.store(seconds, Relaxed);
    }

    fn metadata(&self, path: &UnixPath) -> io::Result<Option<Metadata>> {
        self.node(path)?.metadata().map(Some)
    }

    fn list(&self, folder: &UnixPath) -> io::Result<Vec<Vec<u8>>> {
        self.folder(folder)?;
        let (key, nodes) = (self.key(folder), lock(&self.nodes));
        let within = nodes
            .range(key.clone()..)
            .map_while(|(path, _)| path.strip_prefix(&key[..]));
        Ok(within
            .filter(|rest| rest.len() == 1)
            .map(|rest| rest[0].clone())
            .collect())
    }

    fn open(&self, path: &UnixPath, _write: bool) -> io::Result<Arc<dyn OpenFile>> {
        Ok(self.file(path)?)
    }

    fn create(&self, path: &UnixPath, mode: u16) -> io::Result<Arc<dyn OpenFile>> {
        let file = if self.has(path) {
            self.file(path)?
        } else {
            self.add(path, Node::new(&self.volume, false, mode))?
        };
        file.clear();
        Ok(file)
    }

    fn make_folder(&self, path: &UnixPath) -> io::Result<()> {
        self.add(path, Node::new(&self.volume, true, 0o755))
            .map(drop)
    }

    fn link(&self, old: &UnixPath, new: &UnixPath) -> io::Result<()> {
        let file = Some(self.node(old)?).filter(|node| !node.is_folder());
        self.add(new, file.ok_or(ErrorKind::PermissionDenied)?)
            .map(drop)
    }

    fn remove(&self, path: &UnixPath) -> io::Result<()> {
        let node = self.node(path)?;
        if path.names().is_empty() {
            return Err(ErrorKind::InvalidInput.into());
        }
        if node.is_folder() {
            if !self.list(path)?.is_empty() {
                return Err(ErrorKind::DirectoryNotEmpty.into());
            }
            self.folder(&path.join(b".."))?.facts().links -= 1;
        }
        lock(&self.nodes).remove(&self.key(path));
        node.facts().links -= 1;
        Ok(())
    }

    fn set_mode(&self, path: &UnixPath, mode: u16) -> io::Result<()> {
        self.node(path)?.facts().mode = mode;
        Ok(())
    }

    fn set_modified(&self, path: &UnixPath, seconds: u32) -> io::Result<()> {
        self.node(path)?.facts().times[1] = seconds;
        Ok(())
    }
}
