// The protocol's types and enums. Its schemas cost milliseconds to build, and stay out of the bundles.

export type * from './generated/embedded_sass_pb';
export {
  LibsassOptions_Style,
  ListSeparator,
  LogEventType,
  OutputStyle,
  ProtocolErrorType,
  SingletonValue,
  Syntax,
} from './generated/embedded_sass_pb';
