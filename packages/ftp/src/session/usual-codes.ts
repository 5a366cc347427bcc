import { type FtpReply, isUnknownCommand } from "../reply.ts";

/** Each command's usual positive codes. */
const USUAL_CODES: Record<string, readonly number[]> = {
  CWD: [250],
  DELE: [250],
  RMD: [250],
  RNTO: [250],
  MLST: [250],
  MKD: [257],
  RNFR: [350],
  REST: [350],
  SIZE: [213],
  MDTM: [213, 253],
  MFMT: [213, 253],
  EPSV: [227, 229],
  PASV: [227, 229],
  TYPE: [200],
};

/** Whether a positive reply is unusual for `verb`. It may then be a stray one, with the real one still to come. */
export function mayBeStray(verb: string, reply: FtpReply): boolean {
  return reply.code < 400 && !isUnknownCommand(reply) && USUAL_CODES[verb]?.includes(reply.code) === false;
}
