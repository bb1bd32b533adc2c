import { proto } from '../../protocol/messages';
import type { TextSyntax } from '../../syntax/tokenizer';

export function syntaxFromWire(syntax: proto.Syntax | undefined): TextSyntax {
  if (syntax === proto.Syntax.INDENTED) return 'indented';
  return syntax === proto.Syntax.CSS ? 'css' : 'scss';
}
