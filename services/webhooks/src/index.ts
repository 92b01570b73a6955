export { type DeliverySettings, startWebhooks, type WebhookOptions } from "./service.ts";
