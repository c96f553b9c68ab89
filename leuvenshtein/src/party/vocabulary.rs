//! Words that say what kind of party a name belongs to, and not which one.
//!
//! They are written as they are once transliterated, and a phrase has no spaces.

use std::collections::HashSet;
use std::sync::LazyLock;

/// A set of words.
pub struct Words(LazyLock<HashSet<&'static str>>);

impl Words {
    pub fn has(&self, word: &str) -> bool {
        self.0.contains(word)
    }
}

macro_rules! words {
    ($text:literal) => {
        Words(LazyLock::new(|| $text.split_whitespace().collect()))
    };
}

/// The most words that a legal form is written in.
pub const LONGEST_LEGAL_FORM: usize = 8;

/// Legal forms that are nothing else, wherever they stand.
pub static LEGAL_FORMS: Words = words!(
    "limited ltd ltda limitada inc incorporated corp corporation company companies cie llc llp lllp
    plc pllc pty pte pvt privatelimited proprietarylimited limitedliabilitycompany
    limitedliabilitypartnership limitedpartnership publiclimitedcompany publiccompanylimited
    jsc ojsc cjsc pjsc jointstockcompany openjointstockcompany closedjointstockcompany
    publicjointstockcompany privatejointstockcompany
    gmbh mbh ggmbh gesmbh kgaa ohg aktiengesellschaft kommanditgesellschaft
    gesellschaftmitbeschrankterhaftung gesellschaftmitbeschraenkterhaftung
    sarl eurl sasu societeanonyme societearesponsabilitelimitee societeparactionssimplifiee
    srl societaperazioni societaaresponsabilitalimitata
    sociedadanonima sociedadlimitada sociedadderesponsabilidadlimitada sociedadeanonima
    sociedadelimitada sadecv sabdecv sderldecv sderl eireli
    societatecuraspunderelimitata societateacuraspunderelimitata societatepeactiuni
    bvba sprl beslotenvennootschap naamlozevennootschap
    aktiebolag aktiebolaget aktieselskab aksjeselskap osakeyhtio oyj
    spzoo spolkaakcyjna spolkazograniczonaodpowiedzialnoscia sro spolsro akciovaspolecnost
    kft zrt nyrt eood ood uab anonimsirketi limitedsirketi ltdsti
    ooo oao tov tzov fgup obshchestvosogranichennoyotvetstvennostyu
    obshchestvosogranichennoiotvetstvennostyu aktsionernoeobshchestvo aktsionernoyeobshchestvo
    otkrytoeaktsionernoeobshchestvo zakrytoeaktsionernoeobshchestvo
    publichnoeaktsionernoeobshchestvo tovaristvozobmezhenoyuvidpovidalnistyu
    fze fzc fzco fzllc dmcc wll sdnbhd bhd berhad sendirianberhad tbk perseroanterbatas
    kabushikikaisha kabushikigaisha youxiangongsi gufenyouxiangongsi"
);

/// Legal forms that are also syllables or initials. They count only at an end of a name.
pub static SHORT_LEGAL_FORMS: Words = words!(
    "co ag kg ug sa sl sas spa lda nv bv lp ab aps asa as oy se na kk pt ao zao pao too doo"
);

/// Those of them that are also common in the names of people.
pub static SYLLABLES: Words = words!("sa se na as asa ao zao pao too doo oy");

/// Scripts without spaces join the legal form to the name.
pub const JOINED_LEGAL_FORMS: [&str; 7] = [
    "股份有限公司",
    "有限责任公司",
    "有限責任公司",
    "有限公司",
    "株式会社",
    "有限会社",
    "주식회사",
];

pub static TITLES: Words = words!(
    "mr mrs ms miss mister madam madame mme mlle monsieur herr frau senor senora sra signor
    dr doctor prof professor sir dame hon honourable honorable rev reverend esq phd
    president prasident presidente minister senator ambassador excellency
    gen colonel col capt lieutenant lt maj brig sgt
    sheikh shaikh shaykh sheik cheikh haji hajji hadji alhaji mullah maulavi mawlawi maulana
    ayatollah"
);

/// What stands before the name of a vessel.
pub static VESSEL_PREFIXES: Words = words!("mv mt ss fv motorvessel motortanker");

/// Articles and conjunctions, which come and go.
pub static FILLERS: Words = words!("the of and und et al el ul ur");

/// Particles belong to the word after them, wherever that goes.
pub static PARTICLES: Words = words!("de da del della di dos du la le van von der den");

/// So do Arabic's son of, daughter of, father of and servant of.
pub static KINSHIP: Words = words!("bin bint abu abd");

/// Words that have several spellings or a usual short form, with the one that is kept.
pub fn usual_form(word: &str) -> &str {
    match word {
        "ibn" | "ben" => "bin",
        "abou" => "abu",
        "abdul" | "abdel" | "abdal" | "abdoul" | "abdol" => "abd",
        "mohammed" | "mohamed" | "mohammad" | "mohamad" | "muhammed" | "muhamed" | "mohd" => {
            "muhammad"
        }
        "intl" => "international",
        "bros" => "brothers",
        "mfg" => "manufacturing",
        "grp" => "group",
        "saint" => "st",
        _ => word,
    }
}

/// Words that only organisations have in their names.
pub static TRADES: Words = words!(
    "academy aerospace agency air airlines airways army association aviation bank banco banque
    brands bureau capital center centre chemical chemicals college committee communications
    construction council department development electric electronics energy engineering
    enterprise enterprises entertainment equipment exchange export factory federation finance
    financial foods foundation fund gas global government group health healthcare holding holdings
    import industrial industries industry institute insurance international investment investments
    laboratories lines logistics management manufacturing marine maritime materials media medical
    metals mining ministry motor motors national networks oil organisation organization partners
    petrochemical petroleum pharmaceuticals plant power products properties realty research
    resources sciences securities services shipping society software solutions steel stores systems
    technologies technology telecom trade trading transport trust union university"
);
