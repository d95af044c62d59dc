//! The result of running a mapping, with all that it lost, missed or could not decide.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::EntryId;
use crate::InstanceId;
use crate::dictionary::AttributeId;
use crate::dictionary::codec::Codec;
use crate::hash::Map;

/// The data on the other side of a mapping.
#[derive(Debug)]
#[non_exhaustive]
pub struct Conversion<M> {
    /// The new instances.
    pub model: M,
    /// What was left over, is missing, or was in doubt.
    pub notices: Vec<Notice>,
    #[doc(hidden)]
    pub trace: Trace,
}

impl<M> Conversion<M> {
    /// The MIM instance that an ARM instance stands for, whichever of them was made from the other.
    pub fn mim_instance(&self, arm: impl Into<InstanceId>) -> Option<InstanceId> {
        self.trace.mim_of.get(&arm.into()).copied()
    }

    /// The ARM instances that stand for a MIM instance. There are several only if their entities are unrelated.
    pub fn arm_instances(&self, mim: impl Into<InstanceId>) -> &[InstanceId] {
        self.trace.arms_of.get(&mim.into()).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn map<N>(self, wrap: impl FnOnce(M) -> N) -> Conversion<N> {
        Conversion { model: wrap(self.model), notices: self.notices, trace: self.trace }
    }
}

/// What came from where.
#[derive(Debug, Default)]
pub struct Trace {
    mim_of: Map<InstanceId, InstanceId>,
    arms_of: Map<InstanceId, Vec<InstanceId>>,
    /// How many MIM instances became ARM instances or lie on the path of one.
    pub reached: usize,
    /// The entry that made each MIM instance, or set one of its attributes.
    pub makers: Map<(InstanceId, Option<AttributeId>), EntryId>,
    /// The entries that were followed for each ARM instance, or for one of its attributes.
    pub used: Map<(InstanceId, Option<AttributeId>), BTreeSet<EntryId>>,
}

impl Trace {
    pub(super) fn link(&mut self, arm: InstanceId, mim: InstanceId) {
        self.mim_of.insert(arm, mim);
        self.arms_of.entry(mim).or_default().push(arm);
    }
}

/// Something about some instances that the user of a conversion should know.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Notice {
    /// What happened.
    pub kind: NoticeKind,
    /// The entity, or `Entity.attribute`.
    pub subject: String,
    /// A sentence about the subject, with no instance in it.
    pub message: String,
    /// The numbers of the instances that it is true of, in the data that was converted.
    pub instances: Vec<u64>,
    /// The entries of the mapping that have to do with it.
    pub entries: Vec<EntryPlace>,
}

/// What a [`Notice`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum NoticeKind {
    /// A path could not be made true, so a value is lost.
    Failed,
    /// An ARM entity or attribute has no entry that can be run.
    Unmapped,
    /// A value cannot become the type of its attribute.
    Unconvertible,
    /// An instance fits several ARM entities.
    SeveralEntities,
    /// A path finds more values than an attribute holds.
    SeveralValues,
    /// An instance fits only an abstract entity.
    Abstract,
    /// A mandatory attribute has no value.
    Missing,
    /// An attribute that no path sets has been given a value.
    Filled,
    /// MIM instances are no ARM instance, and lie on no path.
    LeftOver,
}

impl NoticeKind {
    /// The name in messages, such as `left-over`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Failed => "failed",
            Self::Unmapped => "unmapped",
            Self::Unconvertible => "unconvertible",
            Self::SeveralEntities => "several-entities",
            Self::SeveralValues => "several-values",
            Self::Abstract => "abstract",
            Self::Missing => "missing",
            Self::Filled => "filled",
            Self::LeftOver => "left-over",
        }
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.subject, self.message)?;
        match self.instances[..] {
            [] => Ok(()),
            [only] => write!(f, " (#{only})"),
            [first, ..] => write!(f, " ({} instances, such as #{first})", self.instances.len()),
        }
    }
}

/// Where an entry of a mapping is written.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct EntryPlace {
    /// What it maps, such as `Loan.tool to Drill`.
    pub subject: String,
    /// The path of its file.
    pub file: String,
    /// The line of the entry, from 1.
    pub line: u32,
}

impl EntryPlace {
    #[doc(hidden)]
    pub fn new(subject: String, file: String, line: u32) -> Self {
        Self { subject, file, line }
    }
}

impl fmt::Display for EntryPlace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: the entry for {}", self.file, self.line, self.subject)
    }
}

impl Codec for EntryPlace {
    fn encode(&self, out: &mut Vec<u8>) {
        self.subject.encode(out);
        self.file.encode(out);
        self.line.encode(out);
    }

    fn decode(input: &mut &[u8]) -> Option<Self> {
        Some(Self::new(Codec::decode(input)?, Codec::decode(input)?, Codec::decode(input)?))
    }
}

/// Gathers the instances of which the same is to be said.
#[derive(Default)]
pub struct Notices(BTreeMap<(NoticeKind, String, String), Concerned>);

#[derive(Default)]
struct Concerned {
    instances: BTreeSet<u64>,
    entries: BTreeSet<EntryId>,
}

impl Notices {
    /// Gives the entries of the notice, for the caller to add to.
    pub fn add(
        &mut self,
        kind: NoticeKind,
        subject: String,
        message: impl Into<String>,
        instance: Option<u64>,
    ) -> &mut BTreeSet<EntryId> {
        let concerned = self.0.entry((kind, subject, message.into())).or_default();
        concerned.instances.extend(instance);
        &mut concerned.entries
    }

    /// The notices by kind, and in each kind those with the most instances first.
    pub fn finish(self, places: &[EntryPlace]) -> Vec<Notice> {
        let all = self.0.into_iter().map(
            |((kind, subject, message), Concerned { instances, entries })| Notice {
                kind,
                subject,
                message,
                instances: instances.into_iter().collect(),
                entries: entries.into_iter().map(|entry| places[entry.0].clone()).collect(),
            },
        );
        let mut all: Vec<_> = all.collect();
        all.sort_by_key(|notice| (notice.kind, std::cmp::Reverse(notice.instances.len())));
        all
    }
}
