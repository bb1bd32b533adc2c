// HTML in which whatever is put in stays text, unless it is markup itself.

export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | Content[];

export function markup(strings: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(
    strings.reduce((text, next, index) => text + render(contents[index - 1]) + next),
  );
}

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(render).join('');
  if (content === false || content === undefined) return '';
  return String(content).replace(/[&<>"']/g, entityOf);
}

function entityOf(character: string): string {
  return `&#${character.charCodeAt(0)};`;
}
