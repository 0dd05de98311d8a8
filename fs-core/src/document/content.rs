//! What TEI P5 allows where, as far as the edits of structures, sentences and attributes need to know.

use super::read::Document;
use crate::error::{Error, Result};
use crate::xml::{ElementKey, StartTag, TEI_NAMESPACE};

/// The elements that may not end in an `fs` or an `fvLib`. Any other may, a project's own included.
const WITHOUT_STRUCTURES: &str = "\
    TEI abstract addSpan additional adminInfo alt altGrp altIdent altIdentifier alternate am analytic anchor \
    annotation annotationBlock anyElement app appInfo application arc att attDef attList attRef availability \
    biblFull biblStruct bicond binary binaryObject binding bindingDesc broadcast c cRefPattern caesura calendar \
    calendarDesc catDesc catRef category cb certainty char charDecl choice citeData citeStructure classDecl classRef \
    classSpec classes climate code cond constraint constraintSpec content conversion correction correspAction \
    correspContext correspDesc creation custodialHist damageSpan dataFacet dataRef dataSpec datatype decoDesc \
    default defaultVal delSpan depth desc dim dimensions divGen eLeaf eTree editionStmt editorialDecl egXML \
    elementRef elementSpec ellipsis empty encodingDesc equipment equiv event ex exemplum fDecl fDescr fLib facsimile \
    figDesc fileDesc forest formula fs fsConstraints fsDecl fsDescr fsdDecl fsdLink g gap gb geo gi glyph graphic \
    handDesc handNotes handShift height history hyphenation iNode ident idno if iff incident index interp interpGrp \
    interpretation join joinGrp keywords kinesic lacunaEnd lacunaStart langKnowledge langUsage layoutDesc lb leaf \
    link linkGrp listAnnotation listApp listBibl listChange listEvent listForest listNym listObject listOrg \
    listPerson listPlace listPrefixDef listRef listRelation listTranspose listWit localProp location locus locusGrp \
    macroRef macroSpec mapping measureGrp media meeting memberOf metDecl milestone model modelGrp modelSequence \
    moduleRef moduleSpec monogr move msContents msDesc msFrag msIdentifier msItemStruct msName msPart namespace node \
    normalization notatedMusic noteGrp notesStmt numeric nym oRef object objectDesc objectIdentifier org \
    outputRendition pRef param paramList paramSpec particDesc path pause pb pc physDesc place population postBox \
    postCode precision prefixDef profileDesc projectDesc ptr publicationStmt punctuation quotation rdgGrp recordHist \
    recording recordingStmt redo refState refsDecl relatedItem relation remarks rendition respStmt respons \
    revisionDesc root row ruby samplingDecl schemaRef schemaSpec scriptDesc scriptStmt seal sealDesc segmentation \
    sequence seriesStmt setting settingDesc shift sourceDesc space spanGrp specDesc specGrp specGrpRef specList \
    state stdVals string styleDefDecl subst substJoin superEntry supportDesc symbol tag tagUsage tagsDecl taxonomy \
    teiCorpus teiHeader terrain textClass textDesc textNode then timeline titleStmt trait transcriptionDesc \
    transpose tree triangle typeDesc undo unicodeProp unihanProp unitDecl unitDef vNot vRange val valItem valList \
    variantEncoding vocal when width witEnd witStart witness xenoData";

/// The attributes that an element must have.
const REQUIRED: &str = "\
    annotation@target annotation@xml:id application@ident application@version arc@from arc@to attDef@ident \
    binary@value cRefPattern@matchPattern cRefPattern@replacementPattern certainty@locus citeData@property \
    citeData@use citeStructure@match citeStructure@use classCode@scheme classRef@key classSpec@ident classSpec@type \
    constraintSpec@ident conversion@fromUnit conversion@toUnit dataFacet@name dataFacet@value dataSpec@ident \
    elementRef@key elementSpec@ident f@name fDecl@name fsDecl@type fsdLink@target fsdLink@type graphic@url \
    iNode@children langKnown@tag language@ident localProp@name localProp@value macroRef@key macroSpec@ident \
    media@mimeType media@url metSym@value milestone@unit model@behaviour moduleSpec@ident namespace@name \
    numeric@value param@name param@value paramSpec@ident prefixDef@ident prefixDef@matchPattern \
    prefixDef@replacementPattern refState@unit respons@locus root@children schemaRef@url schemaSpec@ident \
    specDesc@key specGrpRef@target symbol@value tagUsage@gi transcriptionDesc@ident tree@ord unicodeProp@name \
    unicodeProp@value unihanProp@name unihanProp@value vLabel@name valItem@ident variantEncoding@location \
    variantEncoding@method witDetail@wit";

/// The class `model.global`.
const ANYWHERE: &str = "\
    addSpan alt altGrp anchor app cb certainty damageSpan delSpan ellipsis fLib figure fs fvLib fw gap gb incident \
    index interp interpGrp join joinGrp kinesic lb link linkGrp listTranspose metamark milestone notatedMusic note \
    noteGrp pause pb precision respons shift space span spanGrp substJoin timeline vocal witDetail writing";

/// What the classes `model.divTop` and `model.divBottom` have in common.
const AT_EITHER_END: &str = "argument byline dateline docAuthor docDate epigraph meeting salute signed";

fn is_among(names: &str, local_name: &str) -> bool {
    names.split(' ').any(|name| name == local_name)
}

pub(super) fn may_stand_anywhere(local_name: &str) -> bool {
    is_among(ANYWHERE, local_name)
}

pub(super) fn opens_division(local_name: &str) -> bool {
    matches!(local_name, "head" | "opener") || is_among(AT_EITHER_END, local_name)
}

pub(super) fn closes_division(local_name: &str) -> bool {
    matches!(local_name, "closer" | "postscript" | "trailer") || is_among(AT_EITHER_END, local_name)
}

pub(super) fn is_division(local_name: &str) -> bool {
    matches!(local_name, "div" | "div1" | "div2" | "div3" | "div4" | "div5" | "div6" | "div7")
}

/// Whether an element that may hold structures allows none after this child.
fn ends_structures(parent: &str, last_child: &str) -> bool {
    match parent {
        "msItem" | "person" | "persona" | "personGrp" => matches!(last_child, "p" | "ab"),
        "group" => closes_division(last_child),
        "sp" => last_child == "q",
        _ => false,
    }
}

impl Document {
    /// Whether an element is in TEI's namespace. The default namespace is taken from the root.
    pub(super) fn is_of_tei(&self, tag: &StartTag) -> bool {
        if let Some(namespace) = tag.scope.namespace_of(&tag.name).or(tag.attribute("xmlns")) {
            return namespace == TEI_NAMESPACE;
        }
        let root = self.source().start_tag(self.source().index.root);
        root.is_ok_and(|root| root.attribute("xmlns") == Some(TEI_NAMESPACE))
    }

    /// Fails if TEI requires this attribute of the element.
    pub(super) fn refuse_dropping(&self, tag: &StartTag, attribute: &str) -> Result<()> {
        if is_among(REQUIRED, &format!("{}@{attribute}", tag.local_name())) && self.is_of_tei(tag) {
            return Err(Error::data(format!("TEI requires `{attribute}` on `{}`, so it cannot be removed", tag.name)));
        }
        Ok(())
    }

    /// Fails if TEI allows no structure at the end of this element.
    pub(super) fn refuse_structure_in(&self, key: ElementKey, tag: &StartTag) -> Result<()> {
        let name = tag.local_name();
        let mut is_refused = is_among(WITHOUT_STRUCTURES, name);
        let depends_on_content = matches!(name, "msItem" | "person" | "persona" | "personGrp" | "group" | "sp");
        if depends_on_content && !key.is_inserted() && !self.state.openings.contains_key(&key) {
            is_refused = self.children_of(key)?.last().is_some_and(|last| ends_structures(name, last.tag.local_name()));
        }
        if is_refused && self.is_of_tei(tag) {
            return Err(Error::data(format!(
                "TEI allows no structure at the end of this `{}`: `annotate` it, which points at a library",
                tag.name
            )));
        }
        Ok(())
    }
}
