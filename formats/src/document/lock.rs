//! Keeps the writers of one scene from undoing each other's work.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::atomic::{sweep_drafts, sweep_drafts_under, write_draft};
use super::{Scene, SceneError, read_limited, scene_file};

/// How long a writer waits for its turn.
const TIMEOUT: Duration = Duration::from_secs(60);
const POLL_INTERVAL: Duration = Duration::from_millis(5);

/// How often [`Scene::update`] makes its edit before it gives way to a program that keeps saving.
const ATTEMPTS: usize = 5;

/// The right to write a scene, which one of Farfield's processes has at a time. The system takes it
/// back when a process dies. Other programs know nothing of it, so it also remembers what the document
/// held, and refuses to replace anything else.
#[derive(Debug)]
pub struct SceneLock {
    folder: PathBuf,
    file: PathBuf,
    found: Vec<u8>,
    /// `None` where the file system has no locks.
    _handle: Option<File>,
}

impl SceneLock {
    /// Waits for the scene in `folder`, making the folder if need be.
    pub fn acquire(folder: &Path) -> Result<Self, SceneError> {
        let handle = fs::create_dir_all(folder)
            .and_then(|()| wait_for_lock(folder))
            .map_err(|cause| SceneError::Io { file: scene_file(folder), cause })?;
        let file = scene_file(folder);
        let found = read_limited(&file).unwrap_or_default();
        Ok(Self { folder: folder.into(), file, found, _handle: handle })
    }

    /// The scene's folder.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The scene's document, which need not exist.
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// What the document held when the lock was taken. It is empty if it could not be read.
    pub fn found(&self) -> &[u8] {
        &self.found
    }

    /// Replaces the document, unless another program has changed it since the lock was taken.
    pub(super) fn write(&self, bytes: &[u8]) -> Result<(), SceneError> {
        let in_file = |cause| SceneError::Io { file: self.file.clone(), cause };
        sweep_drafts(&self.folder);
        for name in super::DATA_FOLDERS {
            sweep_drafts_under(&self.folder.join(name));
        }
        if read_limited(&self.file).is_ok_and(|there| there == bytes) {
            return Ok(());
        }
        // A document that is a link stays one.
        let target = self.file.canonicalize().unwrap_or_else(|_| self.file.clone());
        let draft = write_draft(&target, bytes).map_err(in_file)?;
        // Writing the draft takes time, so the comparison comes after it.
        if read_limited(&self.file).unwrap_or_default() != self.found {
            return Err(SceneError::Changed { file: self.file.clone() });
        }
        draft.persist(target).map(drop).map_err(|failure| in_file(failure.error))
    }
}

fn wait_for_lock(folder: &Path) -> io::Result<Option<File>> {
    // Locking the folder itself leaves no file behind, but only Unix can.
    let handle = if cfg!(unix) {
        File::open(folder)
    } else {
        File::options().create(true).read(true).append(true).open(folder.join(".lock"))
    };
    let (Ok(handle), began) = (handle, Instant::now()) else { return Ok(None) };
    loop {
        match handle.try_lock() {
            Ok(()) => return Ok(Some(handle)),
            Err(TryLockError::Error(_)) => return Ok(None),
            Err(TryLockError::WouldBlock) if began.elapsed() < TIMEOUT => {
                std::thread::sleep(POLL_INTERVAL);
            }
            Err(TryLockError::WouldBlock) => {
                let cause = "another Farfield has been writing this scene for a minute: try again";
                return Err(io::Error::new(io::ErrorKind::TimedOut, cause));
            }
        }
    }
}

impl Scene {
    /// Applies `edit` to the scene as it now stands in `folder`, and saves it. If another program saves
    /// the document meanwhile, the edit is made again on that. What a discarded attempt returned is
    /// dropped while the scene is still locked.
    pub fn update<T, E: From<SceneError>>(
        folder: &Path,
        mut edit: impl FnMut(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut attempts = 0;
        loop {
            attempts += 1;
            let lock = SceneLock::acquire(folder)?;
            let (mut scene, bytes) = Self::read(lock.file())?;
            let outcome = edit(&mut scene)?;
            match scene.save_like(&bytes, &lock) {
                Ok(_) => return Ok(outcome),
                Err(SceneError::Changed { .. }) if attempts < ATTEMPTS => {}
                Err(error) => return Err(error.into()),
            }
        }
    }
}
