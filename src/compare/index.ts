// All of `sasswire compare` that needs the CSS libraries. The build makes it a file beside the core,
// so nothing here may import the host: it would get a second copy of it.

export { htmlReport } from './output/page';
export { terminalReport } from './output/terminal';
export { isClean } from './output/wording';
export { ReportBuilder } from './report-builder';
