// The words that people and vendors use for one thing. All are loose keys.

/** Searching for one name of a line finds the others. The likeliest prompt comes first. */
const SAME_FEATURE = [
  // Processors.
  "vmx virtualizationtechnology svmmode svm vtx virtualization virtualisation amdv securevirtualmachine vanderpool",
  "vtd iommu amdvi directedio vtfordirectio pcipassthrough",
  "hyperthreading smtcontrol smtmode smt hyperthread ht htt simultaneousmultithreading logicalprocessor",
  "cfglock msrlock msre2 msr0xe2",
  "overclockinglock oclock voltagelock",
  "voltageoffset offsetvoltage undervolt undervolting undervoltage",
  "speedstep eist psssupport coolnquiet coolandquiet",
  "speedshift hwp hardwarepstates cppc",
  "turbomode coreperformanceboost turboboost cpb turbocore",
  "precisionboostoverdrive pbo",
  "powerlimit1 pl1 longdurationpowerlimit longdurationpackagepowerlimit longtermpowerlimit turboboostpowermax",
  "powerlimit2 pl2 shortdurationpowerlimit shortdurationpackagepowerlimit turboboostshortpowermax",
  "powerlimit3 pl3",
  "powerlimit4 pl4",
  "powerlimit1timewindow powerlimit1time tau turbotimelimit packagepowertimewindow longdurationmaintained",
  "configurabletdp ctdp configtdp",
  "vrcurrentlimit vrcurrent iccmax cpucurrentlimit",
  "bidirectionalprochot bdprochot",
  "tccactivationoffset tccoffset tjmaxoffset tjmax throttletemperature temperaturelimit",
  "cstates globalcstatecontrol cpucstates cstate cpuidlestates",
  "enhancedcstates c1e enhancedc1 enhancedhaltstate",
  "efficientcores ecores ecore efficiencycores atomcores smallcores",
  "performancecores pcores bigcores",
  "executedisablebit nxmode nx xdbit noexecute",
  "swguardextensions softwareguardextensions sgx",
  "trustedexecution txt",
  "aes aesni",
  "avx3 avx512",
  "undervoltprotection overclockinglock plundervolt",
  "turboboostmax itbm itbmt",
  "ringmaxocratio ringratio cacheratio uncoreratio uncorefrequency cachefrequency ringfrequency",
  "uncorevoltage savoltage systemagentvoltage",
  "multicoreenhancement mce enhancedturbo enhancedmulticoreperformance",
  "energyperformancepreference epp energyperformancebias epb",
  "loadlinecalibration llc",
  "bclk baseclock busspeed hostclock",
  "adjacentcachelineprefetch adjacentsectorprefetch",
  "dptf dynamictuningtechnology dtt",
  "cpuratio coreratio allcoreratio cpumultiplier cpuclockratio maxocratio",
  "stapm sustainedpowerlimit",
  // Memory.
  "memoryprofile dimmprofile xmp docp expo eocp axmp extremememoryprofile aioverclocktuner",
  "memoryfrequency memoryclock memoryspeed ramspeed ramfrequency dramfrequency dramspeed memoryratio",
  "tcl caslatency",
  "nmode commandrate cmd2t commandmode",
  "trefi refreshinterval",
  "trfc refreshcycletime",
  "fclk infinityfabric fabricclock",
  "sagv geyserville",
  "gearratio gearmode",
  "memorycontextrestore mrcfastboot",
  // Graphics and buses.
  "resizebar resizablebar rebar resizeablebar resizablepcibar largebar smartaccessmemory sam cleveraccessmemory",
  "above4gdecoding above4gbmmio above4gmemory above4g above4gb 4gdecoding above4gbdecoding cryptocurrencymining",
  "dvmtpreallocated umaframebuffer dvmt vram igpumemory sharememory sharedmemory videomemory graphicsmemory",
  "internalgraphics integratedgraphics igpu igd igfx onboardgraphics onboardvga",
  "primarydisplay primaryvideo primarygraphics initialdisplayoutput initdisplayfirst initiategraphicadapter",
  "displaymode sgmodeselect mux muxswitch hybridgraphics switchablegraphics hybridmode optimus gpumode",
  "pciespeed linkspeed pciegen pcielinkspeed pcilinkspeed pciegeneration",
  "aspm activestatepowermanagement activestatepowermgmt linkstatepowermanagement",
  "aggressivelpm alpm aggressivelinkpm",
  "thunderbolt tbt",
  "serialport comport",
  "parallelport lpt",
  "satamode sataoperation configuresataas",
  "hdaudio azalia onboardaudio audiocontroller",
  "lancontroller onboardlan onboardethernet ethernet integratednic",
  "wlan wifi wirelesslan",
  "highprecisiontimer highprecisioneventtimer hpet",
  "watchdog wdt watchdogtimer",
  // Boot, power and security.
  "csmsupport launchcsm csm legacyboot compatibilitysupportmodule",
  "networkstack ipv4pxe pxe pxeboot networkboot",
  "fastboot faststartup quickboot",
  "quietboot bootlogo fullscreenlogo splashscreen",
  "int19trap interrupt19capture",
  "wakeonlan wol poweronbypcie pmeeventwakeup",
  "stateafterg3 acpowerloss acback acrecovery powerfailure afterpowerloss powerloss",
  "lowpowers0idle modernstandby s0ix connectedstandby",
  "acpisleepstate sleepmode sleepstate s3sleep suspendtoram suspendmode",
  "erp eup deepsx deepsleep",
  "securitydevicesupport tpm ptt ftpm trustedcomputing trustedplatformmodule platformtrust tpmdeviceselection",
  "bioslock writeprotect biosprotection biosflashprotection",
  "mestate managementengine intelme csme",
  "mefwimagereflash mereflash meunlock",
];

/** Single words that stand for each other, in any name. */
const SAME_WORD = [
  "memory ram dram",
  "cpu processor",
  "graphics gfx gpu igpu gt",
  "ring cache uncore",
  "voltage volt",
  "corevoltage vcore cpuvoltage vddcrcpu",
  "systemagent sa vccsa",
  "frequency freq clock",
  "ratio multiplier",
  "pcie pciexpress",
  "package pkg",
  "power pwr",
  "control ctrl",
  "configuration cfg config",
  "management mgmt",
  "overclocking oc overclock",
  "bluetooth bt",
  "firmware fw",
  "hardware hw",
  "software sw",
  "bidirectional bd",
  "optionrom oprom",
  "camera webcam",
  "rgb aura ledlighting",
  "rst rapidstorage",
  "psr panelselfrefresh",
  "vsoc socvoltage",
];

const OTHER_NAMES = new Map<string, string[]>();
for (const line of [...SAME_FEATURE, ...SAME_WORD]) {
  const names = line.split(" ");
  for (const name of names) OTHER_NAMES.getOrInsert(name, []).push(...names);
}

/** The names of the thing that a loose key names, itself included; none if the table lacks it. */
export function otherNamesOf(key: string): readonly string[] {
  return OTHER_NAMES.get(key) ?? [];
}

/** Words that guides add to a name. A setting matches whole without them. */
export const FILLERS: ReadonlySet<string> = new Set(
  "enable disable enabled disabled turn the intel amd technology tech function feature support controller setting option r tm"
    .split(" "),
);
