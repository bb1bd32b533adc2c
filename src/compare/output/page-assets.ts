// The style and the script of the report's page. Nothing from a stylesheet is ever put into them.

export const PAGE_STYLE = `
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --card: #fff; --text: #1d2430; --soft: #566074; --line: #d9dde5;
  --old: #fff1f0; --old-mark: #ffc9c4; --new: #edfbf0; --new-mark: #b2ecbf;
  --bad: #b3261e; --good: #17692f; --note: #fff8e1;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #12151b; --card: #1b2029; --text: #e3e7ee; --soft: #a0aabb; --line: #333b49;
    --old: #2f1c1e; --old-mark: #74302f; --new: #162a1d; --new-mark: #235c33;
    --bad: #ff9088; --good: #7fdc98; --note: #2d2815;
  }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body {
  max-width: 75rem; margin: 0 auto; padding: 1.5rem;
  background: var(--page); color: var(--text); font: 15px/1.45 system-ui, sans-serif;
}
h1 { margin: 0; font-size: 1.5rem; }
h2 { margin: 1.5rem 0 0.5rem; font-size: 1.1rem; }
h3 { display: flex; flex-wrap: wrap; gap: 0.2rem 0.8rem; margin: 0; font-size: 1rem; }
h3 span { color: var(--soft); font-weight: normal; }
code, pre { font: 13px/1.5 ui-monospace, Menlo, Consolas, monospace; }
h3, p, pre { overflow-wrap: anywhere; }
p { margin: 0.4rem 0; }
pre { margin: 0; padding: 0.5rem 0.7rem; white-space: pre-wrap; }
.verdict { font-size: 1.1rem; font-weight: 600; }
.bad { color: var(--bad); }
.good { color: var(--good); }
.soft, .absent { color: var(--soft); }
.overview { display: flex; flex-wrap: wrap; gap: 0 2.5rem; }
.overview section { max-width: 100%; overflow-x: auto; }
table { border-collapse: collapse; }
th, td { padding: 0.15rem 1rem 0.15rem 0; border-bottom: 1px solid var(--line); text-align: left; }
td { white-space: nowrap; }
th { color: var(--soft); font-weight: normal; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
form {
  position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; gap: 0.4rem 1.2rem;
  align-items: center; margin-top: 1rem; padding: 0.7rem 0; background: var(--page);
}
select { max-width: min(26rem, 70vw); padding: 0.25rem; font: inherit; }
article {
  margin-bottom: 0.9rem; padding: 0.8rem 1rem; border: 1px solid var(--line); border-radius: 8px;
  background: var(--card); content-visibility: auto; contain-intrinsic-size: auto 14rem;
}
.cause { padding: 0.45rem 0.7rem; border-radius: 5px; background: var(--note); }
.sides { display: grid; grid-template-columns: 1fr 1fr; gap: 0.5rem; margin-top: 0.4rem; }
.sides > * { min-width: 0; border-radius: 5px; }
.engines { color: var(--soft); font-size: 0.85rem; }
.before, .error { background: var(--old); }
.after { background: var(--new); }
.absent { background: var(--page); font-style: italic; }
mark { background: var(--old-mark); color: inherit; }
.after mark { background: var(--new-mark); }
.swatch {
  display: inline-block; width: 1em; height: 1em; margin-right: 0.3em; vertical-align: -0.15em;
  border: 1px solid var(--soft); border-radius: 3px;
  background: linear-gradient(currentcolor, currentcolor),
    repeating-conic-gradient(#bbb 0 25%, #fff 0 50%) 0 0 / 6px 6px;
}
summary { margin-top: 0.5rem; color: var(--soft); cursor: pointer; }
`;

export const PAGE_SCRIPT = `
const form = document.querySelector('form');
const articles = [...document.querySelectorAll('article')];
function filter() {
  const { kind, file, shown } = form.elements;
  for (const article of articles) {
    const { dataset } = article;
    article.hidden =
      (kind.value !== '' && kind.value !== dataset.kind) ||
      (file.value !== '' && !dataset.files.split(' ').includes(file.value));
  }
  shown.value = articles.filter(({ hidden }) => !hidden).length + ' of ' + articles.length + ' shown';
}
if (form) {
  form.hidden = false;
  form.addEventListener('change', filter);
  addEventListener('pageshow', filter);
}
`;
