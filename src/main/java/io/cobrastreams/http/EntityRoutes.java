package io.cobrastreams.http;

import io.cobrastreams.monitor.Deployment;
import io.cobrastreams.topology.entity.EntityLookup;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.util.Objects;

/** What the status page asks about single entities. */
final class EntityRoutes {
  private EntityRoutes() {}

  static void addTo(RoutesConfig routes, Deployment deployment) {
    routes.get(
        "/page/entities",
        request -> Json.reply(request, lookup(deployment).search(parameter(request, "text"))));
    routes.get("/page/entities/worst", request -> Json.reply(request, lookup(deployment).worst()));
    routes.get(
        "/page/entity",
        request ->
            Json.reply(
                request,
                lookup(deployment)
                    .view(parameter(request, "key"))
                    .orElseThrow(
                        () ->
                            new Refusal(
                                HttpStatus.NOT_FOUND,
                                "This entity has no true value that the model can predict."))));
  }

  private static EntityLookup lookup(Deployment deployment) {
    InferenceRoutes.serving(deployment);
    return deployment
        .entities()
        .orElseThrow(
            () -> new Refusal(HttpStatus.NOT_FOUND, "This server has no entities to look up."));
  }

  private static String parameter(Context request, String name) {
    return Objects.requireNonNullElse(request.queryParam(name), "");
  }
}
