package io.cobrastreams;

import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Spells what a program can rely on in a type, one fact a line. */
final class Signatures {
  private Signatures() {}

  static Set<String> of(Class<?> type) {
    Stream<String> members =
        Stream.<Member[]>of(type.getConstructors(), type.getMethods(), type.getFields())
            .flatMap(Arrays::stream)
            .filter(member -> !member.isSynthetic() && isOurs(member.getDeclaringClass()))
            .map(Signatures::spell);
    return Stream.concat(traits(type), members)
        .map(fact -> (type.getName() + " " + fact).replace("io.cobrastreams.", ""))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private static boolean isOurs(Class<?> type) {
    return type.getName().startsWith("io.cobrastreams.");
  }

  private static Stream<String> traits(Class<?> type) {
    Stream.Builder<String> traits = Stream.builder();
    if (Modifier.isPublic(type.getModifiers())) {
      traits.add(type.isInterface() ? "is an interface" : "is a class");
    }
    if (!Modifier.isFinal(type.getModifiers()) && !type.isSealed()) {
      // One line for all, so that a new abstract method changes it.
      traits.add(
          "can be extended by implementing "
              + Arrays.stream(type.getMethods())
                  .filter(method -> Modifier.isAbstract(method.getModifiers()))
                  .map(Method::getName)
                  .sorted()
                  .toList());
    }
    Stream.<Class<?>>iterate(type.getSuperclass(), c -> c != null, Class::getSuperclass)
        .filter(parent -> parent != Object.class)
        .forEach(parent -> traits.add("extends " + parent.getName()));
    Arrays.stream(type.getInterfaces()).forEach(i -> traits.add("implements " + i.getName()));
    return traits.build();
  }

  private static String spell(Member member) {
    String prefix = Modifier.isStatic(member.getModifiers()) ? "static " : "";
    if (member instanceof Field field) {
      return prefix + field.getName() + ": " + field.getGenericType().getTypeName();
    }
    Executable call = (Executable) member;
    String rest = "(" + names(call.getGenericParameterTypes()) + ")";
    if (call.getExceptionTypes().length > 0) {
      rest += " throws " + names(call.getExceptionTypes());
    }
    return call instanceof Method method
        ? prefix + method.getName() + rest + ": " + method.getGenericReturnType().getTypeName()
        : "new" + rest;
  }

  private static String names(Type[] types) {
    return Arrays.stream(types).map(Type::getTypeName).collect(Collectors.joining(", "));
  }
}
