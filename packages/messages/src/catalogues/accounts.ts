import { defineMessages } from "../catalogue.ts";

export const say = defineMessages({
  toProjects: ["to its user's projects", "其用户的项目"],
  toModel: ["to one model", "一个模型"],
  bound: ["This token is bound {Bound}, and reaches nothing else.", "此令牌仅限于{Bound}，不能访问其他内容。"],
  needsMemberRole: [
    "This needs the role {role}, and you have the role {held} in this project.",
    "此操作需要{role, select, client {业主} viewer {查看者} editor {编辑者} manager {项目经理} member {成员} admin {管理员} other {{role}}}角色，而您在此项目中的角色是{held, select, client {业主} viewer {查看者} editor {编辑者} manager {项目经理} other {{held}}}。",
  ],
  needsTokenRole: [
    "This needs the role {role}, and the token has the role {role2}.",
    "此操作需要{role, select, client {业主} viewer {查看者} editor {编辑者} manager {项目经理} member {成员} admin {管理员} other {{role}}}角色，而令牌的角色是{role2, select, client {业主} viewer {查看者} editor {编辑者} manager {项目经理} admin {管理员} other {{role2}}}。",
  ],
  linkSpent: [
    "This link was used, was withdrawn or has expired. Ask for a new one.",
    "此链接已使用、已撤回或已过期。请索取新的链接。",
  ],
  busy: ["Too many people are signing in. Try again in a moment.", "正在登录的人过多。请稍后重试。"],
  wrongTooOften: [
    "There were too many wrong passwords. Try again in {minutes} min.",
    "密码错误次数过多。请在 {minutes} 分钟后重试。",
  ],
  tooManyAttempts: ["Too many attempts", "尝试次数过多"],
  unknownToken: ["The token is not known to this server, or was revoked.", "此服务器不认识该令牌，或该令牌已被吊销。"],
  tokenExpired: ["The token has expired.", "令牌已过期。"],
  badRedirect: [
    "must be an https address, one on localhost, or have a scheme like com.example.tool:",
    "必须是 https 地址、localhost 上的地址，或带有 com.example.tool: 这样的协议名",
  ],
  brokenClientId: ["client_id: is not whole. Register the program again.", "client_id：不完整。请重新注册该程序。"],
  redirectNeeded: ["redirect_uri: is needed.", "redirect_uri：必须提供。"],
  foreignRedirect: [
    "redirect_uri: must be on localhost, or the address that the program registered.",
    "redirect_uri：必须位于 localhost，或是该程序注册的地址。",
  ],
  tooManyPrograms: [
    "You may sign in to {n} programs. Revoke a token of one first.",
    "您最多可登录 {n} 个程序。请先吊销其中一个的令牌。",
  ],
  notS256: ["must be S256, and come with a code_challenge", "必须是 S256，并附带 code_challenge"],
  wrongPassword: ["The user or the password is wrong.", "用户名或密码错误。"],
  clientNoIssues: ["A client sees no issues.", "业主不能查看议题。"],
  bcfToolToken: [
    "This token was given to a BCF tool. It reaches only the BCF API and the export of models.",
    "此令牌是发给 BCF 工具的，只能用于 BCF API 和导出模型。",
  ],
  sendToken: [
    "Send a token in the header `Authorization: Bearer TOKEN`.",
    "请在请求头 `Authorization: Bearer TOKEN` 中发送令牌。",
  ],
  roleChanged: [
    "Your role in the project changed while the request was on its way.",
    "请求传输期间，您在项目中的角色发生了变化。",
  ],
  revokedMeanwhile: ["The token was revoked while the request was on its way.", "请求传输期间，令牌被吊销了。"],
  noRoleClaim: [
    'The JWT\'s claim "{claim}" gives no role on this server.',
    "JWT 的声明“{claim}”未赋予此服务器上的任何角色。",
  ],
  noUserClaim: ['The JWT has no claim "{claim}" to name its user.', "JWT 中没有用于指明用户的声明“{claim}”。"],
  unverified: [
    'The JWT\'s claim "{claim}" holds an address that is not verified: "{flag}" is false.',
    "JWT 的声明“{claim}”中的地址未经验证：“{flag}”为 false。",
  ],
  overage: [
    'The provider left "{claim}" out of the JWT, as Entra does for a user with too many groups (overage). Have it send only the groups that are assigned to the application, or use app roles.',
    "身份提供方未在 JWT 中包含“{claim}”，用户所属的组过多时 Entra 就会这样（overage）。请让它只发送分配给该应用的组，或改用应用角色。",
  ],
  claimEmpty: ["The claim is missing or empty.", "该声明缺失或为空。"],
  andMore: [", and {n} more", "，另有 {n} 项"],
  claimHolds: ["It holds {values}{More}.", "它的内容是 {values}{More}。"],
  claimNotName: ['The JWT\'s claim "{claim}" is no name: {Cause}.', "JWT 的声明“{claim}”不是有效的名称：{Cause}。"],
  providerUnusable: ["The identity provider cannot be used: {Reason}.", "无法使用身份提供方：{Reason}。"],
  signInRefused: ["The sign-in is refused: {Reason}.", "登录被拒绝：{Reason}。"],
  providerAnswered: ["the provider answered {error}", "身份提供方返回了 {error}"],
  noKeys: ["The identity provider's keys cannot be had: {Cause}.", "无法获取身份提供方的密钥：{Cause}。"],
  discoveryAnswered: ["discovery answered {status}", "发现端点返回了 {status}"],
  discoveryIncomplete: ["discovery gave no issuer and jwks_uri", "发现端点未给出 issuer 和 jwks_uri"],
  otherIssuer: ["discovery names another issuer, {issuer}", "发现端点给出了另一个签发者 {issuer}"],
  keysWithoutHttps: ["discovery gave a jwks_uri without https", "发现端点给出的 jwks_uri 未使用 https"],
  otherUser: ["The provider names another user. Sign in again.", "身份提供方给出的是另一个用户。请重新登录。"],
  nameTaken: ["The name {user} belongs to another account on this server.", "名称 {user} 属于此服务器上的另一个账户。"],
  sessionEnded: ["The session has ended. Sign in again.", "会话已结束。请重新登录。"],
  jwtExpired: ["The JWT has expired.", "JWT 已过期。"],
  jwtRefused: ["The JWT is not accepted: {reason}.", "JWT 未被接受：{reason}。"],
  needsSession: [
    "This needs a session: sign in, in the editor or with `ifcsync login`.",
    "此操作需要会话：请在编辑器中或用 `ifcsync login` 登录。",
  ],
  wrongCurrentPassword: ["The current password is wrong.", "当前密码错误。"],
  tooManyTokens: ["You may have {n} tokens. Revoke one first.", "您最多可有 {n} 个令牌。请先吊销一个。"],
  noOwnToken: ["No token of yours has that id.", "您没有此 ID 的令牌。"],
  noProvider: ["This server has no identity provider to sign in through.", "此服务器没有可用于登录的身份提供方。"],
  userExists: [
    "{user} exists already. Sign in as that user, and open the link again.",
    "{user} 已存在。请以该用户登录后再打开链接。",
  ],
  passwordNeeded: [
    "body.password: is needed, for the account that this link makes or resets.",
    "body.password：必须提供，用于此链接创建或重置的账户。",
  ],
  linkForOther: [
    "This link is for {user}, and you are signed in as {current}.",
    "此链接是给 {user} 的，而您当前登录的是 {current}。",
  ],
  noToken: ["No token has that id.", "没有此 ID 的令牌。"],
  tokenRevoked: ["The token was revoked.", "令牌已被吊销。"],
});
