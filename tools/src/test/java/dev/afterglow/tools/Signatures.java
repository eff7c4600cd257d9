package dev.afterglow.tools;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.JavaType;
import com.tngtech.archunit.core.domain.properties.HasModifiers;
import java.util.stream.Stream;

/** What a class shows to code in other packages. */
final class Signatures {
    private Signatures() {}

    static boolean isVisible(JavaClass type) {
        return isExposed(type)
                && type.getEnclosingClass().map(Signatures::isVisible).orElse(true);
    }

    /** Returns each type in the class's declaration and in those of its public and protected members. */
    static Stream<JavaClass> shownBy(JavaClass type) {
        Stream<JavaClass> declared = Stream.<Stream<? extends JavaType>>of(
                        type.getSuperclass().stream(), type.getInterfaces().stream(), type.getTypeParameters().stream())
                .flatMap(types -> types)
                .flatMap(each -> each.getAllInvolvedRawTypes().stream());
        Stream<JavaClass> ofMembers = type.getMembers().stream()
                .filter(Signatures::isExposed)
                .flatMap(member -> member.getAllInvolvedRawTypes().stream());
        Stream<JavaClass> thrown = type.getCodeUnits().stream()
                .filter(Signatures::isExposed)
                .flatMap(unit -> unit.getExceptionTypes().stream());
        return Stream.of(declared, ofMembers, thrown)
                .flatMap(types -> types)
                .map(JavaClass::getBaseComponentType)
                .distinct();
    }

    private static boolean isExposed(HasModifiers element) {
        return element.getModifiers().contains(JavaModifier.PUBLIC)
                || element.getModifiers().contains(JavaModifier.PROTECTED);
    }
}
