//! gzip and bgzip, read to their true end.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use flate2::bufread::GzDecoder;

use crate::Cause;

/// Whether bgzip data has ended without its marker.
///
/// bgzip ends with an empty member, since a cut between members would look whole. But sequencers
/// leave it out, so whoever reads the data decides what its absence means.
#[derive(Clone, Debug, Default)]
pub(crate) struct EndMarker {
    is_missing: Arc<AtomicBool>,
}

impl EndMarker {
    pub(crate) fn is_missing(&self) -> bool {
        self.is_missing.load(Ordering::Relaxed)
    }
}

/// Reads member after member, and tells a cut file from a whole one.
pub(crate) struct Members<R: Read> {
    member: Option<GzDecoder<BufReader<R>>>,
    member_has_data: bool,
    end_marker: EndMarker,
}

impl<R: Read> Members<R> {
    pub(crate) fn new(compressed: R, end_marker: EndMarker) -> Self {
        let member = GzDecoder::new(BufReader::with_capacity(1 << 17, compressed));
        Self { member: Some(member), member_has_data: false, end_marker }
    }
}

fn damaged(reason: impl Into<String>) -> io::Error {
    io::Error::other(Cause::Damaged(reason.into()))
}

impl<R: Read> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.member.as_mut().filter(|_| !buffer.is_empty()) {
            let len = member.read(buffer).map_err(|error| match error.kind() {
                io::ErrorKind::UnexpectedEof => damaged("its gzip data is cut short"),
                io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                    damaged(format!("its gzip data is corrupt ({error})"))
                }
                _ => error,
            })?;
            if len > 0 {
                self.member_has_data = true;
                return Ok(len);
            }
            let extra = member.header().and_then(|header| header.extra());
            let is_bgzip = extra.is_some_and(|extra| extra.starts_with(b"BC"));
            // razip, which packed the 1000 Genomes reference, puts an index after its one member.
            let is_razip = extra.is_some_and(|extra| extra.starts_with(b"RAZF"));
            let Some(mut rest) = self.member.take().map(GzDecoder::into_inner) else { break };
            // Tape and block devices pad with zeros.
            while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                rest.consume(zeros);
            }
            if !is_razip && !rest.fill_buf()?.is_empty() {
                (self.member, self.member_has_data) = (Some(GzDecoder::new(rest)), false);
            } else if is_bgzip && self.member_has_data {
                self.end_marker.is_missing.store(true, Ordering::Relaxed);
            }
        }
        Ok(0)
    }
}
